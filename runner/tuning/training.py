"""The training runs: an ordinary output folder, and one executor for all the rounds."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pyarrow as pa

from problems.errors import InputError
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.sample import Sample
from runner.console import say
from runner.execute.driver import Driver, Tally
from runner.execute.executing import start_executor
from runner.execute.executor import Executor, ExecutorFailed
from runner.execute.progress import Progress
from runner.execute.scheduler import Scheduler
from runner.interruption import Interruption, catching_signals
from runner.plan import Cell, Plan
from runner.store.failures import ERRORS
from runner.store.manifest import with_grid
from runner.store.provenance import describe_invocation, now
from runner.store.reading import load
from runner.store.seeds import Seeds, rows_by_cell
from runner.store.writer import Writer, open_writer

_LINE_SECONDS = 10.0


class Training:
    """Runs and stores the cells that a tuning asks for. `open_training` gives one."""

    def __init__(self, plan: Plan, writer: Writer, interruption: Interruption) -> None:
        self.errors = plan.output / ERRORS
        self.new_runs = 0
        self._plan, self._writer, self._interruption = plan, writer, interruption
        self._executor: Executor | None = None
        self._cells: dict[str, Cell] = {}
        self._failed: set[str] = set()
        self._rows: dict[str, list[pa.Table]] = defaultdict(list)
        self._started, self._workers, self._failures = time.monotonic(), 0, 0
        self._invocation = describe_invocation(plan)
        writer.note_invocation(plan, self._invocation)
        self._remember(load(plan.output, COLUMNS))

    def samples(self, cells: Sequence[Cell]) -> list[Sample | None]:
        """The runs of each cell, or None if one of them failed. Only missing ones are run."""
        for cell in cells:
            if len(cell.seeds) >= len(self._cells.get(cell.cell_id, cell).seeds):
                self._cells[cell.cell_id] = cell
        fresh = {cell.cell_id: cell for cell in cells if cell.cell_id not in self._failed}
        missing = {cell_id: self._missing(cell) for cell_id, cell in fresh.items()}
        if needed := [cell for cell_id, cell in fresh.items() if len(missing[cell_id])]:
            with self._interruption.deferred():
                self._run(replace(self._plan, cells=tuple(needed)), missing)
            if self._interruption.happened:
                raise KeyboardInterrupt
        tables = [table for cell_id in fresh for table in self._rows[cell_id]]
        batches = pa.concat_tables(tables).combine_chunks().to_batches() if tables else []
        found = {sample.cell.cell_id: sample for sample in collect_samples(batches)}
        return [_of_seeds(found.get(cell.cell_id), cell.seeds) for cell in cells]

    def close(self) -> None:
        if self._executor is not None:
            self._executor.close()
        seconds = round(time.monotonic() - self._started, 1)
        self._invocation.update(finished=now(), seconds=seconds, workers=self._workers)
        self._invocation.update(runs=self.new_runs, failed=self._failures)
        self._save_manifest()

    def _missing(self, cell: Cell) -> Seeds:
        return self._writer.stored.missing(cell.cell_id, [cell.seeds], self._plan.shard)

    def _run(self, plan: Plan, missing: dict[str, Seeds]) -> None:
        self._save_manifest()
        tally, total = Tally(), sum(map(len, missing.values()))
        progress = Progress(total, 0, "steps", _LINE_SECONDS, lambda _, text: say(f"  {text}"))
        try:
            if self._executor is None:
                self._executor = start_executor(plan)
            else:
                self._executor.serve(plan.cells)
            scheduler = Scheduler(plan, missing, {})
            driver = Driver(
                scheduler, self._executor, self._writer, tally, plan.max_failures, self._remember
            )
            driver.run(self._interruption, progress)
        except ExecutorFailed as error:
            if not self._interruption.happened:
                raise InputError(f"{error} The finished runs are stored.") from error
        finally:
            self.new_runs += tally.runs
            self._failures += len(tally.failures)
            self._workers = max(self._workers, tally.workers)
        self._failed.update(failure.cell_id for failure in tally.failures)
        if len(tally.failures) >= plan.max_failures:
            raise InputError(
                f"One round of tuning reached max_failures={plan.max_failures}. The causes are in "
                f"{self.errors}. Narrow the spaces, or raise that key."
            )

    def _remember(self, rows: pa.Table) -> None:
        rows = rows.select(COLUMNS)
        for cell_id, positions in rows_by_cell(rows):
            self._rows[cell_id].append(rows.take(positions))

    def _save_manifest(self) -> None:
        writer = self._writer
        writer.save_manifest(with_grid(writer.manifest, self._cells.values(), self._plan.shard))


@contextmanager
def open_training(plan: Plan) -> Iterator[Training]:
    """Lock the plan's folder for training, on its executor. The plan's cells do not count."""
    with catching_signals() as interruption, open_writer(plan.output) as writer:
        training = Training(plan, writer, interruption)
        try:
            yield training
        finally:
            with interruption.deferred():
                training.close()


def _of_seeds(sample: Sample | None, seeds: range) -> Sample | None:
    """The runs of just these seeds. A resumed folder holds later rounds', which must not count."""
    if sample is None:
        return None
    sample = sample.only(np.isin(sample.seed, seeds))
    return sample if sample.runs == len(seeds) else None
