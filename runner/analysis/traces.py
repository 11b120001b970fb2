"""Median best-so-far curves, from the traces of a bounded number of runs."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from runner.analysis.sample import Sample
from runner.store.reading import read_batches

MOST_RUNS = 100
_STEPS = 80
_COLUMNS = ["cell_id", "seed", "trace_evaluations", "trace_utility"]


@dataclass(frozen=True)
class Curve:
    evaluations: NDArray[np.float64]
    utility: NDArray[np.float64]


def median_curves(folder: Path, samples: Iterable[Sample]) -> dict[str, Curve]:
    """By cell_id, over each sample's first seeds. A run that has ended keeps its last U."""
    by_id = {sample.cell.cell_id: sample for sample in samples}
    counts = {
        cell_id: np.geomspace(1, max(2, int(sample.evaluations.max())), _STEPS)
        for cell_id, sample in by_id.items()
    }
    wanted = {cell_id: set(sample.seed[:MOST_RUNS].tolist()) for cell_id, sample in by_id.items()}
    found: dict[str, list[NDArray[np.float64]]] = {cell_id: [] for cell_id in by_id}
    for batch in read_batches(folder, _COLUMNS) if wanted else ():
        for cell_id, seed, at, utility in _traces(_candidates(batch, wanted)):
            if seed in wanted[cell_id]:
                wanted[cell_id].remove(seed)
                found[cell_id].append(utility[at[1:].searchsorted(counts[cell_id], "right")])
        wanted = {cell_id: seeds for cell_id, seeds in wanted.items() if seeds}
        if not wanted:
            break
    return {
        # Of two middle runs the better one, so that the curve takes only values that U has.
        cell_id: Curve(counts[cell_id], np.sort(runs, axis=0)[(len(runs) - 1) // 2])
        for cell_id, runs in found.items()
        if runs
    }


def _candidates(batch: pa.RecordBatch, wanted: dict[str, set[int]]) -> pa.RecordBatch:
    cell = pc.index_in(batch["cell_id"], pa.array(list(wanted), pa.string()))
    last_seed = pa.array([max(seeds) for seeds in wanted.values()], pa.int64()).take(cell)
    return batch.filter(pc.less_equal(batch["seed"], last_seed))


def _traces(
    batch: pa.RecordBatch,
) -> Iterable[tuple[str, int, NDArray[np.int64], NDArray[np.float64]]]:
    lists = (batch[name].to_numpy(zero_copy_only=False) for name in _COLUMNS[2:])
    return zip(batch["cell_id"].to_pylist(), batch["seed"].to_pylist(), *lists, strict=True)
