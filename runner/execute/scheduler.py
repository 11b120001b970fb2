"""Which runs go into the next batch."""

import heapq
import re
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from runner.execute.batch import NODE_DIED, Batch, Done, Effort, Lost, Slice
from runner.execute.executor import ExecutorFailed
from runner.plan import UNLIMITED, Plan, RunRules, share_of
from runner.store.failures import ALIKE_TO_SKIP, Failure, failure_of
from runner.store.seeds import Seeds

BATCH_SECONDS = 1.0
_SHORTEST_BATCH_SECONDS = 0.05
_BATCHES_PER_SECOND = 100
"""On more workers than this, batches grow, so that the driver's load does not."""
_RUNNING_PER_SETUP = 10
_OVERRUN = 2
_SPLIT = 8
CRASHES_TO_FAIL = 3
_GUILTY_SHARE = 0.1
"""A worker that held less of a node's memory did not cause its shortage."""
_LAST = 2.0
_UNMEASURED_SECONDS = 0.25
_CRASH_SECONDS = 2.0
_LEAST_SECONDS = 1e-6
_TRUST = 8
"""A cell's runs differ a thousandfold, so n of them vouch for no more than 8n others."""


class Scheduler:
    """Serves the cell that is least far along, so a partial sweep covers the whole grid.

    Runs that failed in an earlier sweep go last, or they could use up the failure limit for ever.
    When memory is short, Ray kills whichever worker it likes. A run is therefore blamed for that
    only if no other batch was out.
    """

    def __init__(
        self, plan: Plan, missing: Mapping[str, Seeds], failed_before: Mapping[str, list[int]]
    ) -> None:
        self._plan = plan
        self._position = {cell.cell_id: position for position, cell in enumerate(plan.cells)}
        self._costs = Costs([cell.rules for cell in plan.cells])
        self._unfinished = np.array([len(missing[cell.cell_id]) for cell in plan.cells])
        self._queue: list[tuple[float, int, Slice]] = []
        self._arrivals = count()
        self._suspects: deque[Batch] = deque()
        self._crashes: Counter[tuple[str, int]] = Counter()
        self._crashing_cells: set[tuple[str, str]] = set()
        self._to_run_alone: deque[Batch] = deque()
        self._causes: dict[str, list[str]] = defaultdict(list)
        self._has_success = {
            cell.cell_id
            for cell in plan.cells
            if len(missing[cell.cell_id]) < len(share_of(cell.cell_id, cell.seeds, plan.shard))
        }
        self._out = 0
        self._alone: Batch | None = None
        self._wants_solitude = False
        self._memory_kills = self._innocent_kills = 0  # Since a batch last came back.
        for cell_id in self._position:
            seeds = missing[cell_id]
            failed = np.isin(seeds, failed_before.get(cell_id, []))
            self._enqueue(Slice(cell_id, seeds[~failed]))
            self._enqueue(Slice(cell_id, seeds[failed]), _LAST)

    @property
    def finished(self) -> bool:
        return not self._unfinished.any()

    def seconds_left(self, workers: int) -> float | None:
        seconds = self._costs.forecast(self._unfinished)
        return None if seconds is None else seconds / max(1, workers)

    def next_batch(self, workers: int) -> Batch | None:
        """The runs to hand out next. None while no batch may start before another is back."""
        if self._out and (self._wants_solitude or self._memory_kills >= CRASHES_TO_FAIL):
            return None
        if self._suspects:
            batch = self._suspects.popleft()
        elif self._queue:
            batch = self._fresh_batch(workers)
        elif self._to_run_alone and not self._out:
            batch, self._wants_solitude = self._to_run_alone.popleft(), True
        else:
            return None
        self._alone = None if self._out else batch
        self._out += 1
        return batch

    def settle(self, batch: Batch, done: Done) -> None:
        """Learn from a batch that came back, and queue again what it left undone."""
        self._out -= 1
        self._wants_solitude = False
        self._memory_kills = self._innocent_kills = 0
        failed = Counter(failure.cell_id for failure in done.failures)
        for piece, effort in zip(batch.slices, done.efforts, strict=False):
            cell = self._position[piece.cell_id]
            if effort.runs > failed[piece.cell_id]:
                self._has_success.add(piece.cell_id)
            self._costs.observe(cell, effort)
            self._unfinished[cell] -= effort.runs
            self._enqueue(Slice(piece.cell_id, piece.seeds[effort.runs :]))
        for piece in batch.slices[len(done.efforts) :]:
            self._enqueue(piece)

    def skip_if_hopeless(self, failure: Failure) -> int:
        """Note a failure. Returns the number of its cell's runs that are given up for it."""
        cell_id = failure.cell_id
        if failure.cause == NODE_DIED:
            return 0
        causes = self._causes[cell_id]
        causes.append(re.sub(r"\[.*\]|\d+", "", failure.cause.partition("\n")[0]))
        if cell_id in self._has_success or len(causes) < ALIKE_TO_SKIP or len(set(causes)) > 1:
            return 0
        skipped = sum(len(piece.seeds) for *_, piece in self._queue if piece.cell_id == cell_id)
        self._queue = sorted(entry for entry in self._queue if entry[2].cell_id != cell_id)
        self._unfinished[self._position[cell_id]] -= skipped
        return skipped

    def settle_loss(self, batch: Batch, loss: Lost) -> Failure | None:
        """Retry a lost batch in pieces. A run that keeps dying by itself is a failure."""
        self._out -= 1
        self._wants_solitude = False
        is_excused = self._is_excused(batch, loss)
        first = batch.slices[0]
        if len(batch.slices) > 1 or len(first.seeds) > 1:
            self._suspects.extend(_pieces(batch))
            return None
        retries = self._suspects if loss.memory_share is None else self._to_run_alone
        if is_excused:
            retries.append(batch)
            return None
        cell, seed = self._position[first.cell_id], int(first.seeds[0])
        self._crashes[first.cell_id, seed] += 1
        crashes = self._crashes[first.cell_id, seed]
        # Each crash costs a new process, so a cell that is known to crash gets less patience.
        if crashes < CRASHES_TO_FAIL and (first.cell_id, loss.cause) not in self._crashing_cells:
            retries.append(batch)
            return None
        self._crashing_cells.add((first.cell_id, loss.cause))
        self._costs.observe_crash(cell)
        self._unfinished[cell] -= 1
        return failure_of(self._plan.cells[cell], seed, loss.cause, loss.details)

    def _is_excused(self, batch: Batch, loss: Lost) -> bool:
        if loss.memory_share is None:
            return False
        self._memory_kills += 1
        if batch is not self._alone:
            return True
        if loss.memory_share >= _GUILTY_SHARE:
            return False
        self._innocent_kills += 1
        if self._innocent_kills >= CRASHES_TO_FAIL:
            raise ExecutorFailed(
                "Ray keeps killing our only worker, because something else has filled its node's "
                "memory. No run is at fault. Free some memory there."
            )
        return True

    def _fresh_batch(self, workers: int) -> Batch:
        usual = BATCH_SECONDS * max(1, workers / _BATCHES_PER_SECOND)
        # Batches shrink towards the end, so that the workers finish together.
        share = float((self._unfinished * self._costs.per_run).sum()) / (3 * max(1, workers))
        setup = float(self._costs.setup[self._position[self._queue[0][2].cell_id]])
        seconds = max(min(usual, share), _SHORTEST_BATCH_SECONDS, _RUNNING_PER_SETUP * setup)
        patience = _OVERRUN * max(usual, seconds)
        return Batch(self._take(seconds), patience, self._plan.max_failures)

    def _take(self, seconds: float) -> tuple[Slice, ...]:
        taken: list[Slice] = []
        rests: list[tuple[Slice, float]] = []
        while self._queue:
            rank, _, piece = self._queue[0]
            cell = self._position[piece.cell_id]
            runs = self._costs.runs_within(cell, seconds)
            if taken and (runs < 1 or rank == _LAST != rests[0][1]):
                break
            heapq.heappop(self._queue)
            is_failing = piece.cell_id in self._causes and piece.cell_id not in self._has_success
            runs = 1 if is_failing else min(max(1, runs), len(piece.seeds))
            taken.append(Slice(piece.cell_id, piece.seeds[:runs]))
            rests.append((Slice(piece.cell_id, piece.seeds[runs:]), rank))
            seconds -= self._costs.setup[cell] + runs * self._costs.per_run[cell]
        for rest, rank in rests:
            self._enqueue(rest, _LAST if rank == _LAST else None)
        return tuple(taken)

    def _enqueue(self, piece: Slice, rank: float | None = None) -> None:
        """Queue a slice. Its rank is by default the share of its cell's seeds that precede it."""
        if not len(piece.seeds):
            return
        if rank is None:
            planned = self._plan.cells[self._position[piece.cell_id]].seeds
            rank = (int(piece.seeds[0]) - planned.start) / len(planned)
        heapq.heappush(self._queue, (rank, next(self._arrivals), piece))


def _pieces(batch: Batch) -> Iterator[Batch]:
    first, *others = batch.slices
    parts = np.array_split(first.seeds, min(_SPLIT, len(first.seeds)))
    for piece in batch.slices if others else (Slice(first.cell_id, seeds) for seeds in parts):
        yield Batch((piece,), batch.seconds, batch.max_failures)


class Costs:
    """Estimates what each cell's runs take. Cells are known by their position in the plan."""

    def __init__(self, rules: Sequence[RunRules]) -> None:
        cell_count = len(rules)
        self._limits = np.array([each.seconds for each in rules])
        # Without a budget, a run takes all of its time unless it reaches the optimum.
        self._timed = np.isfinite(self._limits) & [each.budget == UNLIMITED for each in rules]
        self.per_run = np.where(self._timed, self._limits, _UNMEASURED_SECONDS)
        self.setup = np.zeros(cell_count)
        self._runs = np.zeros(cell_count, np.int64)
        self._seconds = np.zeros(cell_count)

    def observe(self, cell: int, effort: Effort) -> None:
        if not effort.runs:
            return
        # The least is the truth: a worker's first set-up also warms its caches.
        known = self.setup[cell] if self._runs[cell] else np.inf
        self.setup[cell] = min(known, effort.setup_seconds)
        self._runs[cell] += effort.runs
        self._charge(cell, effort.seconds)

    def observe_crash(self, cell: int) -> None:
        """A cell that only ever crashes grows so dear that its runs get batches of their own."""
        self._charge(cell, _CRASH_SECONDS)

    def runs_within(self, cell: int, seconds: float) -> int:
        fitting = int((seconds - self.setup[cell]) / self.per_run[cell])
        return min(fitting, max(1, _TRUST * int(self._runs[cell])))

    def forecast(self, runs: NDArray[np.int64]) -> float | None:
        """The seconds for so many runs of each cell, taking a cell of unknown cost as average."""
        measured = self._runs > 0
        if not measured.any():
            return float((runs * self.per_run).sum()) if self._timed.all() else None
        guess = np.minimum(self.per_run[measured].mean(), self._limits)
        return float((runs * np.where(measured | self._timed, self.per_run, guess)).sum())

    def _charge(self, cell: int, seconds: float) -> None:
        self._seconds[cell] += seconds
        self.per_run[cell] = max(_LEAST_SECONDS, self._seconds[cell] / max(1, self._runs[cell]))
