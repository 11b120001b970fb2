"""Runs as rows of the stored table."""

import platform
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from algorithms.engine import Engine
from runner.execute.scoring import score
from runner.plan import Cell, run_id
from runner.store.manifest import cell_columns
from runner.store.schema import RUN_SCHEMA

Row = dict[str, Any]
"""The columns that differ between the runs of a cell."""


def engine_for(cell: Cell) -> Engine:
    return Engine(
        cell.subject.problem,
        cell.algorithm,
        protocol=cell.protocol,
        budget=cell.budget,
        optimum=cell.subject.optimum,
        time_limit=cell.time_limit,
    )


def run_row(cell: Cell, engine: Engine, seed: int) -> Row:
    started = time.thread_time()
    outcome = engine.run(seed)
    cpu_seconds = time.thread_time() - started
    return {
        "run_id": run_id(cell.cell_id, seed),
        "seed": seed,
        "solved": outcome.solved,
        "timed_out": outcome.timed_out,
        "evaluations": outcome.evaluations,
        **score(cell.subject, outcome.best_subset, outcome.best_utility)._asdict(),
        "solution": outcome.best_subset.nonzero()[0].astype(np.int32),
        "restarts": outcome.restarts,
        "eliminations": outcome.eliminations,
        "operators_reversed": outcome.operators_reversed,
        "trace_evaluations": outcome.trace_evaluations,
        "trace_utility": outcome.trace_utility,
        "cpu_seconds": cpu_seconds,
    }


def table_of(cell: Cell, rows: Sequence[Row]) -> pa.Table:
    shared = cell_columns(cell) | {"host": platform.node()}
    columns = [
        pa.repeat(pa.scalar(shared[field.name], field.type), len(rows))
        if field.name in shared
        else _column([row[field.name] for row in rows], field.type)
        for field in RUN_SCHEMA
    ]
    return pa.Table.from_arrays(columns, schema=RUN_SCHEMA)


def _column(values: list[Any], kind: pa.DataType) -> pa.Array:
    if not pa.types.is_list(kind):
        return pa.array(values, kind)
    offsets = np.cumsum([0, *map(len, values)], dtype=np.int32)
    items = pa.array(np.concatenate(values)).cast(kind.value_type, safe=False)
    return pa.ListArray.from_arrays(offsets, items, kind)
