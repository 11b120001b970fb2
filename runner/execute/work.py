"""Running one batch. Both executors do it this way, which is why their rows are the same."""

import time
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pyarrow as pa

from algorithms.run.engine import Stopped
from problems.errors import InputError
from runner.execute.batch import Batch, Done, Effort, Slice
from runner.execute.rows import table_of
from runner.execute.running import AnyEngine, ScoredRun, engine_for, run_and_score
from runner.plan import Cell
from runner.store.failures import Failure, failure_of


@dataclass
class _Attempt:
    cell: Cell
    results: list[ScoredRun | Failure] = field(default_factory=list)
    seconds: float = 0.0
    setup_seconds: float = 0.0


class Work:
    """The running of one batch. One thread calls `run`, and any other `stop` and `done`."""

    def __init__(
        self,
        batch: Batch,
        cells: Mapping[str, Cell],
        before_compiling: Callable[[Cell, AnyEngine], object] = lambda cell, engine: None,
    ) -> None:
        self._batch = batch
        self._cells = cells
        self._before_compiling = before_compiling
        self._attempts: list[_Attempt] = []
        self._failures = 0
        self._refusal: str | None = None
        self._engine: AnyEngine | None = None
        self._stopped = False

    def run(self) -> None:
        self._deadline = time.perf_counter() + self._batch.seconds
        try:
            for piece in self._batch.slices:
                if not self._stopped:
                    self._run_slice(piece)
        except Stopped:
            pass
        except InputError as error:
            self._refusal = str(error)

    def stop(self) -> None:
        self._stopped = True
        if self._engine is not None:
            self._engine.stop()

    def done(self) -> Done:
        """What has finished so far."""
        efforts, tables, failures = [], [], []
        for attempt in self._attempts.copy():
            results = attempt.results.copy()
            runs = [result for result in results if not isinstance(result, Failure)]
            failures += [result for result in results if isinstance(result, Failure)]
            if runs:
                tables.append(table_of(attempt.cell, runs))
            evaluations = sum(run.outcome.evaluations for run in runs)
            efforts.append(
                Effort(len(results), attempt.seconds, attempt.setup_seconds, evaluations)
            )
        table = pa.concat_tables(tables).combine_chunks() if tables else None
        return Done(efforts, table, failures, self._refusal)

    def _run_slice(self, piece: Slice) -> None:
        attempt = _Attempt(self._cells[piece.cell_id])
        self._attempts.append(attempt)
        self._engine = None
        for seed in piece.seeds.tolist():
            attempt.results.append(self._try_run(attempt, seed))
            if time.perf_counter() > self._deadline or self._failures >= self._batch.max_failures:
                self._stopped = True
            if self._stopped:
                return

    def _try_run(self, attempt: _Attempt, seed: int) -> ScoredRun | Failure:
        try:
            engine = self._engine or self._set_up(attempt)
            started = time.perf_counter()
            try:
                return run_and_score(attempt.cell, engine, seed)
            finally:
                attempt.seconds += time.perf_counter() - started
        except Stopped:
            raise
        except BaseException as error:  # A plug-in may even call sys.exit().
            if isinstance(error, InputError) and self._engine is None:
                raise
            self._failures += 1
            cause = f"{type(error).__name__}: {error}"
            return failure_of(attempt.cell, seed, cause, traceback.format_exc())

    def _set_up(self, attempt: _Attempt) -> AnyEngine:
        started = time.perf_counter()
        engine = engine_for(attempt.cell, in_sweep=True)
        attempt.setup_seconds = time.perf_counter() - started
        self._before_compiling(attempt.cell, engine)
        engine.compile()
        self._engine = engine
        if self._stopped:
            raise Stopped
        return engine
