"""The loop that hands out batches and stores what comes back."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from algorithms.run.cpu_clock import own_thread
from problems.errors import InputError
from runner.console import say
from runner.execute.batch import Batch, Done, Lost
from runner.execute.executor import Executor, ExecutorFailed
from runner.execute.progress import Progress
from runner.execute.scheduler import Scheduler
from runner.interruption import Interruption
from runner.store.failures import Failure
from runner.store.writer import Writer

_POLL_SECONDS = 0.1
_RECALL_SECONDS = 0.6
_LOSSES_TOLD = 3


@dataclass
class Tally:
    """What a sweep has done so far, for its progress bar and its closing message."""

    runs: int = 0
    evaluations: int = 0
    lost_batches: int = 0
    workers: int = 0
    failures: list[Failure] = field(default_factory=list)
    gave_up: Counter[str] = field(default_factory=Counter)
    """Runs, by algorithm."""
    skipped: Counter[str] = field(default_factory=Counter)
    """Runs that were not tried, since all before them in their cells had failed."""


@dataclass
class Driver:
    """Passes batches from the scheduler to the executor, and their rows to the writer."""

    scheduler: Scheduler
    executor: Executor
    writer: Writer
    tally: Tally
    max_failures: int
    on_rows: Callable[[pa.Table], object] = lambda rows: None
    _in_flight: int = 0

    @own_thread()
    def run(self, interruption: Interruption, progress: Progress) -> None:
        """Work until all runs are done, a signal comes or the failure limit is reached."""
        tally = self.tally
        while not self.scheduler.finished:
            if interruption.happened or len(tally.failures) >= self.max_failures:
                self._recall()
                return
            self._hand_out()
            self.writer.flush_if_due()
            for batch, reply in self.executor.collect(_POLL_SECONDS):
                self._accept(batch, reply)
            if progress.is_due():
                left = self.scheduler.seconds_left(self.executor.workers)
                progress.update(tally.runs, len(tally.failures), tally.evaluations, left)

    def _hand_out(self) -> None:
        self.tally.workers = max(self.tally.workers, self.executor.workers)
        while self._in_flight < self.executor.capacity:
            batch = self.scheduler.next_batch(self.executor.workers)
            if batch is None:
                return
            self.executor.submit(batch)
            self._in_flight += 1

    def _accept(self, batch: Batch, reply: Done | Lost) -> None:
        self._in_flight -= 1
        if isinstance(reply, Lost):
            self._accept_loss(batch, reply)
            return
        self.scheduler.settle(batch, reply)
        if reply.rows is not None:
            self.tally.runs += self.writer.add(reply.rows)
            self.on_rows(reply.rows)
            quitters = reply.rows["algorithm"].filter(pc.equal(reply.rows["ended_by"], "gave_up"))
            self.tally.gave_up.update(quitters.to_pylist())
        self.tally.evaluations += sum(effort.evaluations for effort in reply.efforts)
        for failure in reply.failures:
            self._record(failure)
        if reply.refusal is not None:
            raise InputError(reply.refusal)

    def _accept_loss(self, batch: Batch, loss: Lost) -> None:
        self.tally.lost_batches += 1
        if failure := self.scheduler.settle_loss(batch, loss):
            self._record(failure)
        elif self.tally.lost_batches <= _LOSSES_TOLD:
            say(f"A batch was lost, and will run again: {loss.cause}")

    def _record(self, failure: Failure) -> None:
        if not self.tally.failures:
            say(f"A run failed: {failure}")
        self.tally.failures.append(failure)
        self.writer.add_failure(failure)
        if skipped := self.scheduler.skip_if_hopeless(failure):
            if failure.algorithm not in self.tally.skipped:
                say(
                    f"The first runs of {failure.algorithm} on {failure.instance} all failed in "
                    f"the same way, so its other seeds there are not tried: {failure.cause}"
                )
            self.tally.skipped[failure.algorithm] += skipped

    def _recall(self) -> None:
        self.executor.recall()
        deadline = time.monotonic() + _RECALL_SECONDS
        # Whatever signalled the driver may have killed the workers too: blame no run for that.
        with suppress(ExecutorFailed):
            while self._in_flight and (left := deadline - time.monotonic()) > 0:
                for batch, reply in self.executor.collect(left):
                    self._accept(batch, Done() if isinstance(reply, Lost) else reply)
