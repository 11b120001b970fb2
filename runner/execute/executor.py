"""The interface between the driver and whatever does the work."""

from typing import Protocol

from runner.execute.batch import Batch, Done, Lost
from runner.plan import Plan

Reply = tuple[Batch, Done | Lost]
BATCHES_PER_WORKER = 2
"""One at work and one waiting, so that no worker idles while the driver writes."""


class ExecutorFailed(Exception):
    """The executor itself is gone, so the sweep cannot go on."""


class Executor(Protocol):
    """No method but `collect` waits, so the driver is always free to answer Ctrl-C."""

    workers: int
    """How many batches can run at once. On a cluster it changes as nodes come and go."""
    capacity: int
    """How many batches may be submitted and not yet collected."""

    def submit(self, batch: Batch) -> None: ...

    def collect(self, timeout: float) -> list[Reply]:
        """The replies that have come, after waiting up to `timeout` seconds for the first."""

    def recall(self) -> None:
        """Ask every batch to come back now, with the runs that it has finished."""

    def close(self) -> None:
        """End everything that was started."""


def start_executor(plan: Plan) -> Executor:
    if plan.executor.name == "local":
        from runner.execute.local import LocalExecutor

        return LocalExecutor(plan)
    from runner.execute.on_ray.executor import RayExecutor

    return RayExecutor(plan)
