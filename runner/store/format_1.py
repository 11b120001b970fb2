"""What format 1 lacks, derived from what it has."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from runner.store.schema import RUN_SCHEMA

_CELL_VALUES = {"cpu_limit": None, "counts": "evaluations", "constraints": None}
_ADDED = (*_CELL_VALUES, "ended_by", "bound", "trace_seconds", "cpu_model")
_LONGEST_REVISION_NUMBER = 6
"""A plug-in's revision is the hash of its source, which is longer."""

SCHEMA = pa.schema([field for field in RUN_SCHEMA if field.name not in _ADDED])
_SOURCES = {"ended_by": ("solved", "timed_out", "evaluations", "budget"), "cpu_model": ("host",)}

Invocations = Iterable[Mapping[str, Any]]


def upgraded_cell(entry: dict[str, Any]) -> dict[str, Any]:
    revisions = entry["algorithm_revision"].split("+")
    plugin = any(len(revision) > _LONGEST_REVISION_NUMBER for revision in revisions)
    return entry | _CELL_VALUES | {"plugin": plugin}


def columns_behind(wanted: pa.Schema) -> list[str]:
    """The stored columns that `upgraded_rows` needs."""
    names = (source for name in wanted.names for source in _SOURCES.get(name, (name,)))
    return [name for name in dict.fromkeys(["seed", *names]) if name not in _ADDED]


def upgraded_rows(
    rows: pa.Table, wanted: pa.Schema, invocations: Callable[[], Invocations]
) -> pa.Table:
    def column(field: pa.Field) -> Any:
        if field.name == "ended_by":
            return _endings(rows)
        if field.name == "cpu_model":
            return _cpu_models(rows["host"], invocations())
        if field.name in _ADDED:
            return pa.repeat(pa.scalar(_CELL_VALUES.get(field.name), field.type), len(rows))
        return rows[field.name]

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
