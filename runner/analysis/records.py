"""Lists of result records as named columns."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, get_args

Column = tuple[Any, list[Any]]
"""The type of the values, of which any may be None, and the values."""


def columns_of(kind: type, records: Sequence[Any]) -> dict[str, Column]:
    """A column for each field of the dataclass `kind`, and `details.NAME` for each detail."""
    columns: dict[str, Column] = {}
    for field in fields(kind):
        values = [getattr(record, field.name) for record in records]
        if field.name == "details":
            for name in sorted({name for details in values for name in details}):
                columns[f"details.{name}"] = float, [details.get(name) for details in values]
        else:
            columns[field.name] = (get_args(field.type) or [field.type])[0], values
    return columns
