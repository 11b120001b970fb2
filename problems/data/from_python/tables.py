"""A table from Arrow, which is how Parquet files and Python's data frames arrive."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from problems.data.table import Column, Table, distinct_names
from problems.errors import InputError

_FORM = "A table is a data frame, a dict of equally long columns, or a pair (X, y) of arrays."
_NUMBERS = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_null)


def from_arrow(table: Any) -> Table:
    # pandas stores its index as a column.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    kept = {number: name for number, name in enumerate(table.column_names) if name not in index}
    names = distinct_names(kept.values())
    if not (kept and table.num_rows):
        raise InputError("The table is empty.")
    return Table(tuple(map(_column, names, table.select(list(kept)).columns)))


def table_from(value: Any) -> Table:
    """A data frame, a dict of columns, or scikit-learn's pair `(X, y)`."""
    try:
        if isinstance(value, tuple) and len(value) == 2:
            table = _arrow(value[0]).append_column("class", pa.array(np.asarray(value[1])))
        else:
            table = _arrow(value)
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise InputError(f"{_FORM} ({error})") from error
    return replace(from_arrow(table), first_row=0)


def _arrow(value: Any) -> Any:
    if isinstance(value, np.ndarray | list):
        value = dict(enumerate(np.asarray(value).T))
    if isinstance(value, Mapping):
        value = {str(name): column for name, column in value.items()}
    return pa.table(value)


def _column(name: int | str, cells: Any) -> Column:
    if pa.types.is_dictionary(cells.type):
        cells = pa.array([None if cell is None else str(cell) for cell in cells.to_pylist()])
    if pa.types.is_nested(cells.type):
        raise InputError(f"Column {name!r} holds {cells.type}. Flatten it, or leave it out.")
    if pa.types.is_temporal(cells.type) and cells.type.bit_width <= 64:
        cells = cells.cast(pa.int32() if cells.type.bit_width == 32 else pa.int64())
    if not any(is_kind(cells.type) for is_kind in _NUMBERS):
        return Column.of_text(
            name, [None if c in (None, "") else str(c) for c in cells.to_pylist()]
        )
    values = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    if np.isinf(values).any():
        raise InputError(f"Column {name!r} holds an infinity. Make it a number, or empty.")
    return Column(name, values)
