"""Sort a stream of stored rows into samples, keeping only a few numbers of each run."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from runner.analysis.sample import CellKey, Sample

_CELL_COLUMNS = [field.name for field in fields(CellKey)]
_RUN_COLUMNS = [field.name for field in fields(Sample) if field.name not in ("cell", "details")]
COLUMNS = [*_CELL_COLUMNS, *_RUN_COLUMNS, "details"]


def collect_samples(batches: Iterable[pa.RecordBatch]) -> list[Sample]:
    """One sample per `cell_id`. A run that comes twice counts once."""
    cells: dict[str, tuple[int, CellKey]] = {}
    numbers: list[NDArray[np.int32]] = []
    chunks: dict[str, list[NDArray[Any]]] = defaultdict(list)
    details: list[dict[str, NDArray[np.float64]]] = []
    for batch in batches:
        numbers.append(_cell_numbers(batch, cells))
        details.append(_numeric_details(batch["details"]))
        for name in _RUN_COLUMNS:
            column = batch[name].fill_null(False) if name == "solved" else batch[name]
            chunks[name].append(column.to_numpy(zero_copy_only=False).copy())
    if not cells:
        return []

    number = np.concatenate(numbers)
    order = _distinct_runs(number, np.concatenate(chunks["seed"]))
    starts = np.searchsorted(number[order], np.arange(len(cells)))
    columns = {
        name: np.split(np.concatenate(chunks.pop(name))[order], starts[1:]) for name in _RUN_COLUMNS
    }
    means: list[dict[str, float]] = [{} for _ in cells]
    for name in sorted({name for found in details for name in found}):
        parts = zip(details, numbers, strict=True)
        values = np.concatenate([d.get(name, np.full(len(n), np.nan)) for d, n in parts])[order]
        for of_cell, cell_values in zip(means, np.split(values, starts[1:]), strict=True):
            if not np.isnan(cell_values).all():
                of_cell[name] = float(np.nanmean(cell_values))
    return [
        Sample(cell, details=means[i], **{name: split[i] for name, split in columns.items()})
        for i, cell in cells.values()
    ]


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
