"""Runs as rows of the stored table."""

import platform
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
import pyarrow as pa

from runner.execute.running import ScoredRun
from runner.plan import Cell, run_id
from runner.store.manifest import cell_columns
from runner.store.provenance import cpu_model
from runner.store.schema import RUN_SCHEMA, SCORES

_OUTCOME_COLUMNS = (
    "evaluations",
    "restarts",
    "eliminations",
    "operators_reversed",
    "trace_evaluations",
    "trace_utility",
    "trace_seconds",
    "cpu_seconds",
    "wall_seconds",
    "peak_memory",
    "output",
)


def table_of(cell: Cell, runs: Sequence[ScoredRun]) -> pa.Table:
    """Built column by column, which for short runs costs far less than row by row."""
    seeds, outcomes, scores = zip(*runs, strict=True)
    shared = cell_columns(cell) | {"host": platform.node(), "cpu_model": cpu_model()}
    own = {
        "counts": [SCORES if each.read_data else shared["counts"] for each in outcomes],
        "answered": [outcome.has_answer for outcome in outcomes],
        "run_id": [run_id(cell.cell_id, seed) for seed in seeds],
        "seed": seeds,
        "solution": [outcome.best_subset.nonzero()[0] for outcome in outcomes],
        **{name: [score[name] for score in scores] for name in scores[0]},
        **{name: list(map(attrgetter(name), outcomes)) for name in _OUTCOME_COLUMNS},
    }
    columns = [
        _column(own[field.name], field.type)
        if field.name in own
        else pa.repeat(pa.scalar(shared[field.name], field.type), len(runs))
        for field in RUN_SCHEMA
    ]
    return pa.Table.from_arrays(columns, schema=RUN_SCHEMA)


def _column(values: Sequence[Any], kind: pa.DataType) -> pa.Array:
    if not pa.types.is_list(kind):
        return pa.array(values, kind)
    offsets = np.cumsum([0, *map(len, values)], dtype=np.int32)
    items = pa.array(np.concatenate(values)).cast(kind.value_type, safe=False)
    return pa.ListArray.from_arrays(offsets, items, kind)
