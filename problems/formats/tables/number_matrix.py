"""Delimited text that holds a matrix, with or without names for its rows and columns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.formats.tables.cell_grid import Row, read_grid
from problems.formats.tables.cell_numbers import number, proven_mark
from problems.formats.text.messages import quote
from problems.formats.text.source import Source

_TRUTHS = {"true": 1.0, "false": 0.0, "": 0.0}


class NumberMatrix(NamedTuple):
    values: NDArray[np.float64]
    row_names: list[str] | None
    column_names: list[str] | None
    lines: list[int]


def read_matrix(source: Source) -> tuple[NumberMatrix, list[str]]:
    """And notes on the lines that were left out."""
    notes: list[str] = []
    rows = read_grid(source, notes)
    cells = {cell for row in rows for cell in row.cells}
    mark = proven_mark(sorted(cells)) or "."
    values = {cell: _TRUTHS.get(cell.lower(), number(cell, mark)) for cell in cells}

    def are_names(line: list[str]) -> bool:
        """Words, or a count from 0 or 1, which no 0/1 matrix holds."""
        is_count = any(line == [str(start + i) for i in range(len(line))] for start in (0, 1))
        return (is_count and len(line) > 2) or any(values[cell] is None for cell in line)

    top, side = rows[0].cells, [row.cells[0] for row in rows]
    has_corner = (not top[0] and all(top[1:]) and all(side[1:])) or (
        top[1:] == side[1:] and values[top[0]] is None
    )
    has_top = source.options.header
    if has_top is None:
        is_square = len(rows) == len(top) and values[top[0]] == 0 and values[side[-1]] is not None
        has_top = (
            has_corner
            or any(values[cell] is None for cell in top[1:])
            or (are_names(top) and values[top[0]] is not None and not is_square)
        )
        has_top = has_top or (len(rows) == len(top) + 1 and len(set(top)) == len(top) > 2)
    body = rows[1:] if has_top else rows
    is_counted = len(top) == len(body) + 1 and len(set(side)) == len(side) > 2
    has_side = (
        (has_top and has_corner) or is_counted or any(values[row.cells[0]] is None for row in body)
    )
    if not body:
        raise source.error(source.last_line, "the file ends before the matrix's first row.")
    skip = int(has_side)
    numbers = np.array([_numbers(source, row, skip, values) for row in body])
    row_names = [row.cells[0] for row in body] if has_side else None
    lines = [row.line for row in body]
    return NumberMatrix(numbers, row_names, top[skip:] if has_top else None, lines), notes


def _numbers(source: Source, row: Row, skip: int, values: dict[str, float | None]) -> NDArray:
    numbers = [values[cell] for cell in row.cells[skip:]]
    if None in numbers:
        odd = row.cells[skip + numbers.index(None)]
        raise source.error(row.line, f"expected a number in the matrix, found {quote(odd)}.")
    return np.array(numbers, np.float64)


def as_ids(names: list[str] | None) -> list[int] | list[str] | None:
    is_numbered = names and all(
        name.isascii() and name.isdigit() and len(name) < 19 for name in names
    )
    return list(map(int, names)) if names and is_numbered else names
