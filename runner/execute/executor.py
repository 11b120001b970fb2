"""The interface between the driver and whatever does the work."""

from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Protocol, TypeVar

from runner.execute.batch import Batch, Done, Lost
from runner.plan import Cell

Reply = tuple[Batch, Done | Lost]
BATCHES_PER_WORKER = 2
"""One at work and one waiting, so that no worker idles while the driver writes."""
T = TypeVar("T")


class ExecutorFailed(Exception):
    """The executor itself is gone, so the sweep cannot go on."""


class Executor(Protocol):
    """Runs batches. No method but `collect` waits, so the driver can always answer Ctrl-C."""

    workers: int
    """How many batches can run at once. On a cluster it changes as nodes come and go."""
    capacity: int
    """How many batches may be submitted and not yet collected."""

    def serve(self, cells: Sequence[Cell]) -> None:
        """Take these cells in place of the plan's. No batch may be out."""

    def submit(self, batch: Batch) -> None: ...

    def collect(self, timeout: float) -> list[Reply]:
        """The replies that have come, after waiting up to `timeout` seconds for the first."""

    def recall(self) -> None:
        """Ask every batch to come back now, with the runs that it has finished."""

    def close(self) -> None:
        """End everything that was started."""


def take_all(queue: SimpleQueue[T], timeout: float) -> list[T]:
    """Everything in the queue, after waiting up to `timeout` seconds for the first item."""
    items = []
    with suppress(Empty):
        items.append(queue.get(timeout=timeout))
        while True:
            items.append(queue.get_nowait())
    return items
