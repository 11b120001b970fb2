"""Delimited text that holds a matrix, with or without names for its rows and columns."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.edge_columns import is_value_title
from problems.data.titles import TOTAL
from problems.formats.tables.cell_grid import Row, read_grid, without_total
from problems.formats.tables.cell_numbers import counts_up, number, proven_mark
from problems.formats.text.messages import quote
from problems.formats.text.source import Source

_SIZES = re.compile(r"(\d{1,9})(?:[\s,;]+(\d{1,9}))?[,;]*")
_TRUTHS = {"true": 1.0, "false": 0.0, "": 0.0}
TICKS = _TRUTHS | {"x": 1.0, "yes": 1.0, "no": 0.0}


class NumberMatrix(NamedTuple):
    values: NDArray[np.float64]
    row_names: list[str] | None
    column_names: list[str] | None
    lines: list[int]


def read_matrix(
    source: Source, spelt: Mapping[str, float] = _TRUTHS
) -> tuple[NumberMatrix, list[str]]:
    """The matrix, and notes on lines left out. `spelt` has the words that stand for numbers."""
    notes: list[str] = []
    rows = read_grid(_without_sizes(source, notes), notes)
    # Only its name tells a row of totals here, since costs may be the sets' sizes.
    if TOTAL.fullmatch(last := rows[-1].cells[0]) and last not in rows[0].cells:
        rows = without_total(rows, notes)
    cells = {cell for row in rows for cell in row.cells}
    mark = proven_mark(sorted(cells)) or "."
    values = {cell: spelt.get(cell.lower(), number(cell, mark)) for cell in cells}
    words = {cell for cell, value in values.items() if value is None}
    has_top, has_side = _borders(rows, words, source.options.header)
    top, body, skip = rows[0].cells, rows[has_top:], int(has_side)
    if not body:
        raise source.error(source.last_line, "the file ends before the matrix's first row.")
    numbers = np.array([_numbers(source, row, skip, values) for row in body])
    row_names = [row.cells[0] for row in body] if has_side else None
    lines = [row.line for row in body]
    return NumberMatrix(numbers, row_names, top[skip:] if has_top else None, lines), notes


def _without_sizes(source: Source, notes: list[str]) -> Source:
    """Without a first line `N` or `ROWS COLUMNS` that is true of the rest."""
    head = source.head(2, "#%")
    if len(head) < 2 or not (sizes := _SIZES.fullmatch(head[0].text)):
        return source
    rows, columns = int(sizes[1]), int(sizes[2] or sizes[1])
    width = len(re.split(r"[\s,;|]+", head[1].text))
    if not (2 < width == columns and len(source.head(rows + 2, "#%")) == rows + 1):
        return source
    notes.append(f"Line {head[0].number} was taken for the matrix's size.")
    return source.rewritten(source.text[: head[0].start] + source.text[head[0].end - 1 :])


def _borders(rows: list[Row], words: set[str], has_top: bool | None) -> tuple[bool, bool]:
    """Whether the first row, and whether the first column, holds names.

    Numbers are names where they are distinct, and the matrix is square without them.
    """
    top, side = rows[0].cells, [row.cells[0] for row in rows]
    has_corner = not top[0] and _are_distinct(top[1:], 1) and _are_distinct(side[1:], 1)
    if has_top is None:
        is_spare = len(rows) == len(top) + 1 or (counts_up(top) and len(rows) != len(top))
        is_mirrored = top[0] in words and top[1:] == side[1:]
        has_top = has_corner or is_mirrored or bool(words & set(top[1:]))
        has_top = has_top or (is_spare and _are_distinct(top, 3))
    below = side[has_top:]
    is_spare = len(top) == len(below) + 1 and (_are_distinct(below, 3) or top[1:] == below)
    is_titled = has_top and not is_value_title(top[0])
    is_numbered = is_titled and 2 < len(below) != len(top) and counts_up(below)
    return has_top, (has_top and has_corner) or is_spare or is_numbered or bool(words & set(below))


def _are_distinct(cells: list[str], fewest: int) -> bool:
    return all(cells) and len(set(cells)) == len(cells) >= fewest


def _numbers(source: Source, row: Row, skip: int, values: dict[str, float | None]) -> NDArray:
    numbers = [values[cell] for cell in row.cells[skip:]]
    if None in numbers:
        odd = row.cells[skip + numbers.index(None)]
        raise source.error(row.line, f"expected a number in the matrix, found {quote(odd)}.")
    return np.array(numbers, np.float64)


def as_ids(names: list[str] | None) -> list[int] | list[str] | None:
    """The names as integers if all are numbers, and otherwise as they are."""
    is_numbered = names and all(
        name.isascii() and name.isdigit() and len(name) < 19 for name in names
    )
    return list(map(int, names)) if names and is_numbered else names
