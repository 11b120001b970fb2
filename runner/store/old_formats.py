"""What formats 1 and 2 lack, derived from what they have."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from runner.store.schema import RUN_SCHEMA

_CELL_VALUES = {"counts": "evaluations"} | dict.fromkeys(
    ["cpu_limit", "constraints", "memory_limit"]
)
_ADDED_IN_3 = ("memory_limit", "answered", "wall_seconds", "peak_memory", "output")
_ADDED_IN_2 = (*_CELL_VALUES, "ended_by", "bound", "trace_seconds", "cpu_model")
_LONGEST_REVISION_NUMBER = 6
"""A plug-in's revision is the hash of its source, which is longer."""

SCHEMA_2 = pa.schema([field for field in RUN_SCHEMA if field.name not in _ADDED_IN_3])
SCHEMA_1 = pa.schema([field for field in SCHEMA_2 if field.name not in _ADDED_IN_2])
_SOURCES = {"ended_by": ("solved", "timed_out", "evaluations", "budget"), "cpu_model": ("host",)}

Invocations = Iterable[Mapping[str, Any]]


def upgraded_cell(entry: dict[str, Any]) -> dict[str, Any]:
    revisions = entry["algorithm_revision"].split("+")
    plugin = any(len(revision) > _LONGEST_REVISION_NUMBER for revision in revisions)
    return _CELL_VALUES | {"plugin": plugin} | entry


def columns_behind(wanted: pa.Schema, stored: pa.Schema) -> list[str]:
    """The stored columns that `upgraded_rows` needs."""
    sources = (source for name in wanted.names for source in _SOURCES.get(name, ()))
    names = dict.fromkeys(["seed", *wanted.names, *sources])
    return [name for name in names if name in stored.names]


def upgraded_rows(
    rows: pa.Table, wanted: pa.Schema, invocations: Callable[[], Invocations]
) -> pa.Table:
    def column(field: pa.Field) -> Any:
        if field.name in rows.column_names:
            return rows[field.name]
        if field.name == "ended_by":
            return _endings(rows)
        if field.name == "cpu_model":
            return _cpu_models(rows["host"], invocations())
        return pa.repeat(pa.scalar(_CELL_VALUES.get(field.name), field.type), len(rows))

    return pa.table([column(field) for field in wanted], wanted.names)


def _endings(rows: pa.Table) -> pa.ChunkedArray:
    spent = pc.greater_equal(rows["evaluations"], rows["budget"])
    unsolved = pc.if_else(rows["timed_out"], "time", pc.if_else(spent, "budget", "gave_up"))
    return pc.if_else(pc.fill_null(rows["solved"], False), "optimum", unsolved)


def _cpu_models(hosts: pa.ChunkedArray, invocations: Invocations) -> pa.ChunkedArray:
    """Only drivers recorded their CPU, and one host's name may have stood for several machines."""
    models = defaultdict(set)
    for invocation in invocations:
        models[invocation.get("host")].add(invocation.get("cpu"))
    known = {host: own.pop() for host, own in models.items() if len(own) == 1}
    positions = pc.index_in(hosts, pa.array(list(known), pa.string()))
    return pc.take(pa.array(list(known.values()), pa.string()), positions)
