"""Failed runs as rows, so that a comparison can count each as the worst result."""

import json
import math
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from runner.execute.batch import NODE_DIED
from runner.plan import run_id
from runner.store.failures import Failure
from runner.store.manifest import Manifest
from runner.store.schema import CELL_FIELDS, RUN_SCHEMA

_NOTE = "compset_runner_failures"
_NOTHING = {
    **dict.fromkeys(["beat_optimum", "timed_out", "feasible", "answered"], False),
    **dict.fromkeys(["evaluations", "restarts", "eliminations", "operators_reversed"], 0),
    **{name: [] for name in ("solution", "trace_evaluations", "trace_utility", "trace_seconds")},
    **{"ended_by": "error", "best_utility": math.inf, "objective": math.nan},
    **{"cpu_seconds": 0.0, "host": ""},
}
_TASK = ["problem", "instance_hash", "seed"]


def failed_rows(manifest: Manifest, failures: Iterable[Failure]) -> pa.Table:
    """A row with no answer for each failure that is the run's own fault. `output` has its cause."""
    cells = {cell["cell_id"]: cell for cell in manifest["cells"]}
    return _table(
        {field.name: cells[each.cell_id][field.name] for field in CELL_FIELDS}
        | {"seed": each.seed, "output": each.cause.encode(errors="replace").decode()}
        for each in failures
        if each.cell_id in cells and each.cause != NODE_DIED
    )


def noting_failures(runs: pa.Table, failed: pa.Table) -> pa.Table:
    """The runs, with the failed ones in the table's metadata, where `noted_failures` finds them."""
    rows = failed.select([*(field.name for field in CELL_FIELDS), "seed"]).to_pylist()
    note = json.dumps({"stored": len(runs), "cells": sorted(_cells(runs)), "failed": rows})
    # Under this key, PyArrow carries it into a DataFrame's `attrs` and back.
    bare: dict[str, Any] = {key: [] for key in ("columns", "index_columns", "column_indexes")}
    noted = {b"pandas": json.dumps(bare | {"attributes": {_NOTE: note}})}
    return runs.replace_schema_metadata((runs.schema.metadata or {}) | noted)


def noted_failures(runs: pa.Table) -> pa.Table:
    """The failed runs that belong with these. Filtering the table filters them too."""
    note = _note(runs)
    rows = note.get("failed", [])
    if rows and len(runs) != note["stored"]:
        variants, tasks = (_distinct(runs, key) for key in (["algorithm", "params"], _TASK))
        rows = [
            row
            for row in rows
            if (row["algorithm"], row["params"]) in variants and tuple(map(row.get, _TASK)) in tasks
        ]
    return _table(rows)


def knows_its_failures(runs: pa.Table) -> bool:
    """False for a table that has been through Polars, a file or a join, which lose the note."""
    note = _note(runs)
    if len(runs) <= note.get("stored", -1) and _cells(runs) <= set(note.get("cells", ())):
        return True
    return "ended_by" in runs.column_names and "error" in runs["ended_by"].to_pylist()


def _cells(runs: pa.Table) -> set[str]:
    return set(runs["cell_id"].unique().to_pylist()) if "cell_id" in runs.column_names else set()


def _note(runs: pa.Table) -> Any:
    return json.loads((runs.schema.pandas_metadata or {}).get("attributes", {}).get(_NOTE, "{}"))


def _distinct(runs: pa.Table, names: list[str]) -> set[tuple[Any, ...]]:
    return {tuple(map(row.get, names)) for row in runs.group_by(names).aggregate([]).to_pylist()}


def _table(rows: Iterable[dict[str, Any]]) -> pa.Table:
    def completed(row: dict[str, Any]) -> dict[str, Any]:
        solved = None if row["optimum"] is None else False
        return _NOTHING | row | {"run_id": run_id(row["cell_id"], row["seed"]), "solved": solved}

    return pa.Table.from_pylist(list(map(completed, rows)), RUN_SCHEMA)
