"""Best-so-far curves, from the traces of a bounded number of runs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from runner.analysis.blocks import Block, Row
from runner.analysis.sample import Cost, Sample

MOST_RUNS = 100
TARGETS = 10
_STEPS = 100
_EARLIEST_SECONDS = 1e-5
TRACE_COLUMNS = [
    *("cell_id", "seed", "evaluations", "cpu_seconds"),
    *("trace_evaluations", "trace_seconds", "trace_utility"),
]


@dataclass(frozen=True)
class Curve:
    """A cell's best U so far, and the targets that it has reached, at each step of the cost.

    A run that has ended keeps its last U. One that has found nothing yet has an infinite U.
    """

    spent: NDArray[np.float64]
    """The same steps for all cells of a block."""
    median_utility: NDArray[np.float64]
    targets_reached: NDArray[np.float64]
    """As a share of all pairs of a run and a target."""


@dataclass
class _Draft:
    cost: Cost
    steps: NDArray[np.float64]
    targets: NDArray[np.float64]
    wanted: set[int]
    runs: list[NDArray[np.float64]] = field(default_factory=list)

    def add(self, at: NDArray[Any], utility: NDArray[np.float64]) -> None:
        self.runs.append(np.append(np.inf, utility)[at.searchsorted(self.steps, "right")])

    def curve(self) -> Curve:
        runs = np.sort(self.runs, axis=0)
        reached = ((runs[..., None] <= self.targets) & (runs[..., None] < np.inf)).mean(axis=(0, 2))
        # Of two middle runs the better one, so that the curve takes only values that U has.
        return Curve(self.steps, runs[(len(runs) - 1) // 2].copy(), reached)


def curves_of(
    batches: Iterable[pa.RecordBatch], plotted: dict[Block, list[Row]]
) -> dict[str, Curve]:
    """The curve of each plotted cell, by cell_id, over the sample's first seeds."""
    drafts = {}
    for block, rows in plotted.items():
        steps = _steps([sample for row in rows for sample in row.samples.values()], block.cost)
        for row in rows:
            targets = _targets(row)
            for sample in row.samples.values():
                seeds, failed = sample.seed[:MOST_RUNS], sample.failed[:MOST_RUNS]
                nothing = [np.full(_STEPS, np.inf)] * int(failed.sum())
                wanted = set(seeds[~failed].tolist())
                drafts[sample.cell.cell_id] = _Draft(block.cost, steps, targets, wanted, nothing)
    curves = {key: drafts.pop(key).curve() for key in list(drafts) if not drafts[key].wanted}
    for batch in batches if drafts else ():
        for cell_id, seed, count, seconds, at, times, utility in _candidates(batch, drafts):
            if (draft := drafts.get(cell_id)) and seed in draft.wanted:
                draft.wanted.remove(seed)
                if draft.cost == "seconds":
                    at = at * (seconds / max(count, 1)) if times is None else times
                draft.add(at, utility)
                if not draft.wanted:
                    curves[cell_id] = drafts.pop(cell_id).curve()
        if not drafts:
            break
    return curves


def _steps(samples: list[Sample], cost: Cost) -> NDArray[np.float64]:
    first = _EARLIEST_SECONDS if cost == "seconds" else 1
    ends = ((s.cpu_seconds if cost == "seconds" else s.evaluations).max() for s in samples)
    return np.geomspace(first, max(2 * first, *map(float, ends)), _STEPS)


def _targets(row: Row) -> NDArray[np.float64]:
    """The best U in the folder, and the deciles of the U that the row's runs ended with."""
    ends = np.sort(np.concatenate([sample.best_utility for sample in row.samples.values()]))
    return np.append(row.best_utility, ends[np.arange(1, TARGETS) * len(ends) // TARGETS])


def _candidates(batch: pa.RecordBatch, drafts: dict[str, _Draft]) -> Iterator[tuple[Any, ...]]:
    cell = pc.index_in(batch["cell_id"], pa.array(list(drafts), pa.string()))
    last_seed = pa.array([max(draft.wanted) for draft in drafts.values()], pa.int64()).take(cell)
    batch = batch.filter(pc.less_equal(batch["seed"], last_seed))
    return zip(*(batch[name].to_numpy(zero_copy_only=False) for name in TRACE_COLUMNS), strict=True)
