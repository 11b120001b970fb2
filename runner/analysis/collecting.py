"""Sort a stream of stored rows into samples, keeping only a few numbers of each run."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from runner.analysis.sample import CellKey, Sample
from runner.store.schema import SCORES

_CELL_COLUMNS = [field.name for field in fields(CellKey)]
_AS_STORED = [
    *("seed", "beat_optimum", "timed_out", "evaluations", "best_utility", "objective", "bound"),
    *("feasible", "restarts", "eliminations", "operators_reversed", "cpu_seconds"),
]
COLUMNS = [
    *_CELL_COLUMNS,
    *_AS_STORED,
    *("solved", "ended_by", "details", "cpu_model", "trace_evaluations", "trace_seconds"),
    "answered",
]


def collect_samples(batches: Iterable[pa.RecordBatch]) -> list[Sample]:
    """One sample per `cell_id`. A run that comes twice counts once."""
    cells: dict[str, tuple[int, CellKey]] = {}
    numbers: list[NDArray[np.int32]] = []
    chunks: dict[str, list[NDArray[Any]]] = defaultdict(list)
    details: list[dict[str, NDArray[np.float64]]] = []
    models: dict[int, set[str]] = defaultdict(set)
    for batch in filter(len, batches):
        numbers.append(_cell_numbers(batch, cells))
        details.append(_numeric_details(batch["details"]))
        for name, values in _run_values(batch).items():
            chunks[name].append(values)
        for cell_id in batch["cell_id"].filter(pc.equal(batch["counts"], SCORES)).unique():
            place, key = cells[cell_id.as_py()]
            cells[key.cell_id] = place, replace(key, counts=SCORES)
        for model in batch["cpu_model"].unique().drop_null():
            on_it = _array(pc.equal(batch["cpu_model"], model).fill_null(False))
            for of_cell in np.unique(numbers[-1][on_it]).tolist():
                models[of_cell].add(model.as_py())
    if not cells:
        return []

    number = np.concatenate(numbers)
    order = _distinct_runs(number, np.concatenate(chunks["seed"]))
    starts = np.searchsorted(number[order], np.arange(1, len(cells)))

    def by_cell(parts: list[NDArray[Any]]) -> list[NDArray[Any]]:
        return np.split(np.concatenate(parts)[order], starts)

    columns: dict[str, Any] = {name: by_cell(chunks.pop(name)) for name in list(chunks)}
    numeric = {
        name: by_cell(
            [d.get(name, np.full(len(n), np.nan)) for d, n in zip(details, numbers, strict=True)]
        )
        for name in sorted({name for found in details for name in found})
    }
    samples = (
        Sample(
            cell,
            details={k: split[i] for k, split in numeric.items() if not np.isnan(split[i]).all()},
            cpu_models=frozenset(models[i]),
            **{name: split[i] for name, split in columns.items()},
        )
        for i, cell in cells.values()
    )
    return [sample.failing(sample.failed) for sample in samples]


def _run_values(batch: pa.RecordBatch) -> dict[str, NDArray[Any]]:
    values = {name: _array(batch[name]) for name in _AS_STORED}
    proved = _array(pc.is_in(batch["ended_by"], pa.array(["proof", "infeasible"])))
    gave_up = _array(pc.equal(batch["ended_by"], "gave_up"))
    solved = _array(batch["solved"].fill_null(False)) | proved
    # Earlier releases stored a U of -inf.
    is_void = ~_array(batch["answered"].fill_null(True)) | ~(values["best_utility"] > -np.inf)
    best_at = _last(batch["trace_evaluations"], values["evaluations"])
    # Rows of format 1 have no times in their traces, and are taken to have kept an even pace.
    at_even_pace = values["cpu_seconds"] * best_at / np.maximum(values["evaluations"], 1)
    return values | {
        "solved": solved,
        "gave_up": gave_up & ~solved,
        "proved": proved,
        "failed": is_void & ~proved,
        "crashed": _array(pc.equal(batch["ended_by"], "error")),
        "refuted": np.zeros(len(batch), bool),
        "best_at_evaluations": best_at,
        "best_at_seconds": _last(batch["trace_seconds"], at_even_pace),
    }


def _array(column: pa.Array) -> NDArray[Any]:
    """A copy, so that the batch can be freed."""
    return column.to_numpy(zero_copy_only=False).copy()


def _last(lists: pa.Array, otherwise: NDArray[Any]) -> NDArray[Any]:
    lengths = _array(pc.list_value_length(lists).fill_null(0))
    last = otherwise.copy()
    last[lengths > 0] = _array(lists.flatten().take(np.cumsum(lengths)[lengths > 0] - 1))
    return last


def _cell_numbers(
    batch: pa.RecordBatch, cells: dict[str, tuple[int, CellKey]]
) -> NDArray[np.int32]:
    """The number of each row's cell. Cells not seen before are added to `cells`."""
    encoded = batch["cell_id"].dictionary_encode()
    ids, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    first_rows = np.unique(codes, return_index=True)[1]
    new_rows = first_rows[np.array([cell_id not in cells for cell_id in ids], bool)]
    for row in batch.select(_CELL_COLUMNS).take(new_rows).to_pylist():
        cells[row["cell_id"]] = len(cells), CellKey(**row)
    return np.array([cells[cell_id][0] for cell_id in ids], np.int32)[codes]


def _distinct_runs(cell: NDArray[np.int32], seed: NDArray[np.int64]) -> NDArray[np.intp]:
    """Row indices by cell, then by seed, without repeats."""
    order = np.lexsort((seed, cell))
    is_new = (np.diff(cell[order]) != 0) | (np.diff(seed[order]) != 0)
    return order[np.append(True, is_new)]


def _numeric_details(column: pa.Array) -> dict[str, NDArray[np.float64]]:
    """A value per row for each detail that is a number, with NaN where a row lacks it."""
    if column.null_count == len(column):
        return {}
    encoded = column.fill_null("{}").dictionary_encode()
    texts = encoded.dictionary.to_pylist()
    found: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.full(len(texts), np.nan))
    for i, text in enumerate(texts):
        for name, value in json.loads(text).items():
            if type(value) in (int, float) and math.isfinite(value):
                found[name][i] = value
    codes = encoded.indices.to_numpy()
    return {name: values[codes] for name, values in found.items()}
