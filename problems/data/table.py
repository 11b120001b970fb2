"""Rows of examples, before any column is picked as the label."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from problems.errors import InputError


@dataclass(frozen=True, eq=False)
class Column:
    name: int | str
    """Its number, from 1, where the source gives no name."""
    values: NDArray[np.float64]
    """Finite numbers, or positions in `categories`. NaN is an empty cell."""
    categories: tuple[str, ...] | None = None

    @classmethod
    def of_text(cls, name: int | str, cells: Sequence[str | None]) -> Self:
        categories = sorted({cell for cell in cells if cell is not None})
        codes: dict[str | None, int] = {text: code for code, text in enumerate(categories)}
        values = np.array([codes.get(cell, np.nan) for cell in cells], np.float64)
        return cls(name, values, tuple(categories))


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    first_row: int = 1
    """What the first row is called: 1 in a file, 0 in Python."""

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values)

    @property
    def column_count(self) -> int:
        return len(self.columns)

    def find(self, wanted: int | str) -> Column:
        """By name, or else by name in any case, or else by number from 1."""
        text = str(wanted).strip()
        for spell in (str, lambda name: str(name).casefold()):
            for column in self.columns:
                if spell(column.name) == spell(text):
                    return column
        if text.isdecimal() and 1 <= int(text) <= self.column_count:
            return self.columns[int(text) - 1]
        names = (column.name for column in self.columns if isinstance(column.name, str))
        unknown = InputError.unknown("column", text, names)
        raise InputError(f"{unknown} Columns also go by their numbers, 1 to {self.column_count}.")


def distinct_names(titles: Iterable[str]) -> list[int | str]:
    """A column without a title goes by its number, and a repeated title gets that number added."""
    names: dict[int | str, None] = {}
    for number, title in enumerate(titles, 1):
        name = title or number
        while name in names:
            name = f"{name}#{number}"
        names[name] = None
    return list(names)
