"""A user's table of runs, of any library and any stored format, as today's Arrow table."""

from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from problems.errors import InputError
from runner.store import old_formats
from runner.store.schema import RUN_SCHEMA

_DISPENSABLE = ("cpu_model", "trace_evaluations")


def as_runs(runs: Any, columns: Sequence[str], needed: Sequence[str] = ()) -> pa.Table:
    """An Arrow table of just these columns. Those that format 1 lacks are derived.

    A column that is `needed` must be there, even if it could otherwise be done without.
    """
    table = as_arrow(runs)
    table = table.select([name for name in columns if name in table.column_names])
    absent = [name for name in columns if name not in table.column_names]
    stored = [name for name in absent if name in old_formats.SCHEMA_1.names]
    if lacking := [name for name in stored if name in needed or name not in _DISPENSABLE]:
        raise InputError(
            f"The table lacks the columns {', '.join(lacking)}. "
            "Load it with runner.load(DIR), and filter only its rows."
        )
    table = pa.table({name: _typed(table[name], name) for name in table.column_names})
    for name in absent:
        field = RUN_SCHEMA.field(name)
        if name in _DISPENSABLE:
            column = pa.nulls(len(table), field.type)
        else:
            column = old_formats.upgraded_rows(table, pa.schema([field]), list)[name]
        table = table.append_column(name, column)
    # Where tables of both formats were joined, the old rows hold nulls.
    for name in {"counts", "ended_by"} & set(columns):
        if table[name].null_count:
            others = table.drop_columns(name)
            derived = old_formats.upgraded_rows(others, pa.schema([RUN_SCHEMA.field(name)]), list)
            filled = table[name].fill_null(derived[name])
            table = table.set_column(table.column_names.index(name), name, filled)
    return table


def as_arrow(runs: Any) -> pa.Table:
    if not any(hasattr(runs, each) for each in ("__arrow_c_stream__", "iloc", "to_arrow")):
        raise InputError(
            "Expected the table that runner.load(DIR) returns, or a pandas or Polars DataFrame "
            f"of it, not a {type(runs).__name__}."
        )
    return runs.to_arrow() if hasattr(runs, "to_arrow") else pa.table(runs)


def _typed(column: pa.ChunkedArray, name: str) -> pa.ChunkedArray:
    kind = RUN_SCHEMA.field(name).type
    if column.null_count == len(column):
        return pa.chunked_array([pa.nulls(len(column), kind)])
    try:
        return column.cast(kind)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        raise InputError(
            f"The column {name} holds {column.type}, where runner.load(DIR) gives {kind}."
        ) from error
