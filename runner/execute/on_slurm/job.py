"""What runs on a compute node: one job's share of the runs."""

import json
import pickle
import signal
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from problems.errors import InputError
from runner.console import say
from runner.execute.driver import Tally
from runner.execute.executing import execute
from runner.execute.progress import Progress
from runner.interruption import Interruption, catching_signals
from runner.plan import Cell, Plan
from runner.store.durable import write_durably
from runner.store.seeds import Seeds, count_runs
from runner.store.writer import open_writer

WARNING = signal.SIGUSR2
"""SLURM sends it shortly before the time limit."""
_STATUS = "status.json"
_STATUS_SECONDS = 5.0


@dataclass
class Status:
    """What a job tells whoever watches. Until it has an ending, it is taken for cut off."""

    runs: int = 0
    failed: int = 0
    ending: str = "cancelled or killed."


def read_status(folder: Path) -> Status:
    try:
        return Status(**json.loads((folder / _STATUS).read_bytes()))
    except (OSError, ValueError):
        return Status(ending="cancelled in the queue, or unable to start.")


@dataclass
class Job:
    """One SLURM job, which makes its share of the runs. Its checkpoint is its folder."""

    plan: Plan
    """Without its cells, which all jobs read from one file."""
    cells: Path
    seeds: dict[str, Seeds]
    may_requeue: bool

    def run(self) -> bool:
        """Make the runs, and return whether the job should be started again for more."""
        status, tally = Status(), Tally()
        try:
            with (
                catching_signals() as interruption,
                interruption.deferred(),
                _catching_warning(interruption) as warnings,
            ):
                left = self._run(status, tally, interruption)
        except InputError as error:
            self._tell(replace(status, ending=str(error)))
            raise
        if not left:
            status.ending = ""
        elif warnings and not tally.runs:
            status.ending = "no run finished within the time limit. Raise executor.time."
        elif warnings:
            status.ending = "out of time, and not started again."
        elif status.failed >= self.plan.max_failures:
            status.ending = "stopped at max_failures."
        elif not interruption.happened:
            status.ending = "the executor inside it failed."
        self._tell(status)
        return bool(self.may_requeue and warnings and left and tally.runs)

    def _run(self, status: Status, tally: Tally, interruption: Interruption) -> int:
        """Make the runs, and return how many are neither stored nor failed."""
        cells: dict[str, Cell] = {}
        for instance in pickle.loads(self.cells.read_bytes()):
            cells |= pickle.loads(instance)
        plan = replace(self.plan, cells=tuple(cells[cell_id] for cell_id in self.seeds))
        total = count_runs(self.seeds)
        with open_writer(plan.output) as writer:
            missing = writer.stored.lacking(self.seeds)
            stored = status.runs = total - count_runs(missing)
            self._tell(status)

            def count() -> None:
                status.runs, status.failed = stored + tally.runs, len(tally.failures)

            def show(_: int, text: str) -> None:
                count()
                self._tell(status)

            if stored < total:
                progress = nullcontext(Progress(total, stored, "", _STATUS_SECONDS, show))
                execute(plan, writer, missing, tally, interruption, lambda *_: progress)
        count()
        say(f"{status.runs:,} of this job's {total:,} runs are stored.")
        return total - status.runs - status.failed

    def _tell(self, status: Status) -> None:
        with suppress(InputError):  # If the disk is full, the writer says so.
            write_durably(self.plan.output, _STATUS, json.dumps(asdict(status)).encode())


@contextmanager
def _catching_warning(interruption: Interruption) -> Iterator[list[int]]:
    warnings: list[int] = []

    def handle(number: int, _: object) -> None:
        warnings.append(number)
        interruption.happened = True

    previous = signal.signal(WARNING, handle)
    try:
        yield warnings
    finally:
        signal.signal(WARNING, previous)
