"""The driver's side of the Ray executor, which ships code and instances to the workers."""

import pickle
import time
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from problems.errors import InputError
from runner.console import say
from runner.execute.batch import Batch, Lost
from runner.execute.compiling import Compiler
from runner.execute.cpus import usable_cpus
from runner.execute.executor import BATCHES_PER_WORKER, Reply
from runner.execute.on_ray.driver.link import Link
from runner.execute.on_ray.messages import (
    Cpus,
    Forget,
    Recall,
    Refused,
    Returned,
    Share,
    Start,
    Submit,
    WorkerSetup,
)
from runner.execute.on_ray.worker import digest
from runner.execute.shipping import copy_code, pickled_instances
from runner.plan import Cell, Plan
from runner.text import counted

_JOIN_SECONDS = 60


class RayExecutor:
    def __init__(self, plan: Plan) -> None:
        self.workers = self.capacity = 0
        self._settings = plan.executor
        self._tickets = count()
        # Workers keep instances by number, so none is used twice.
        self._instances = count()
        self._open: dict[int, Batch] = {}
        self._instance_of: dict[str, int] = {}
        self._compiler = Compiler()
        self._join_by = time.monotonic() + _JOIN_SECONDS
        self._link = Link(embedded=plan.executor.address is None)
        try:
            self._begin(plan)
        except BaseException:
            self.close()
            raise

    def serve(self, cells: Sequence[Cell]) -> None:
        self._link.send(Forget())
        self._instance_of = {}
        for cell_ids, pickled in pickled_instances(cells):
            instance = next(self._instances)
            self._instance_of.update(dict.fromkeys(cell_ids, instance))
            self._link.send(Share(instance, pickled))

    def submit(self, batch: Batch) -> None:
        ticket = next(self._tickets)
        self._open[ticket] = batch
        instances = sorted({self._instance_of[piece.cell_id] for piece in batch.slices})
        self._link.send(Submit(ticket, pickle.dumps(batch), instances))

    def collect(self, timeout: float) -> list[Reply]:
        replies: list[Reply] = []
        for message in self._link.receive(timeout):
            match message:
                case Returned(ticket, reply):
                    opened = reply if isinstance(reply, Lost) else pickle.loads(reply)
                    replies.append((self._open.pop(ticket), opened))
                case Cpus(cpus):
                    self._resize(cpus)
                case Refused(reason):
                    raise InputError(reason)
        address = self._settings.address
        if address and not self.capacity and time.monotonic() > self._join_by:
            raise InputError(
                f"The Ray cluster at {address} did not let us join in {_JOIN_SECONDS} s. "
                "Check it with 'ray status', and start the sweep on one of its nodes."
            )
        return replies

    def recall(self) -> None:
        self._link.send(Recall())

    def close(self) -> None:
        self._compiler.cancel()
        self._link.close()

    def _begin(self, plan: Plan) -> None:
        address, scratch = self._settings.address, self._link.scratch
        cpus = self._settings.workers or usable_cpus()
        if address is None:
            say(f"Starting Ray with {counted(cpus, 'worker')}.")
            sources = {str(path.absolute()): digest(path) for path in plan.plugins}
            setup = WorkerSetup({"HOME": str(Path.home())}, str(Path.cwd()), sources)
            self._link.send(Start(None, cpus, str(scratch), [], setup))
        else:
            say(f"Joining the Ray cluster at {address}. Each node compiles the kernels it lacks.")
            modules = copy_code(scratch / "code", plan.plugins)
            self._link.send(Start(address, cpus, str(scratch), modules, WorkerSetup()))
        self.serve(plan.cells)
        if address is None:
            self._compiler.compile_in_background(plan.cells)

    def _resize(self, cpus: int) -> None:
        limit = self._settings.workers
        limited = limit is not None and limit < cpus
        workers = min(cpus, limit or cpus)
        if self._settings.address and (workers != self.workers or not self.capacity):
            waiting = "" if cpus else " Waiting for a node that has some."
            say(f"Using {workers:,} of the cluster's {counted(cpus, 'CPU')}.{waiting}")
        self.workers = workers
        # A spare batch would start on a CPU beyond the limit. With no CPU at all, one waiting
        # batch tells an autoscaler that there is work.
        self.capacity = workers if limited else max(1, BATCHES_PER_WORKER * workers)
