"""Tables in delimited text, with a header row or without."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from problems.formats.cell_grid import Row, commonest_width, read_grid
from problems.formats.cell_numbers import EMPTY, NO_NUMBER, is_number, number, proven_mark
from problems.formats.reader import Match, Reader
from problems.formats.source import Source
from problems.formats.text import quote
from problems.instance import Instance
from problems.table import Column, Table, distinct_names

_WIDEST_EDGE_LIST = 4
_SAMPLE_ROWS = 1000
_FEW_CODES = 10
"""Up to this many numbers among words are categories, as in 2, 3, 4, 5more."""
_NAMES_SHOWN = 5


def recognise(source: Source) -> Match:
    return Match.POSSIBLE if commonest_width(source) > _WIDEST_EDGE_LIST else Match.NO


def read(source: Source) -> list[Instance]:
    rows = read_grid(source)
    titles, notes = [""] * len(rows[0].cells), []
    if _is_header(rows[0].cells, rows[1 : 1 + _SAMPLE_ROWS]):
        titles = rows[0].cells
        rows = [row for row in rows if row.cells != titles]  # Joined files repeat it.
    else:
        notes.append("No header row was found, so the columns go by their numbers.")
    if len(rows) < 2:
        raise source.error(source.last_line, "a table needs at least two rows of data.")
    mark = proven_mark(cell for row in rows for cell in row.cells) or "."
    columns = [
        _column(source, name, [row.cells[index] for row in rows], rows, mark)
        for index, name in enumerate(distinct_names(titles))
    ]
    if any(titles) and titles[0] in ("", "Unnamed: 0") and _is_index(columns[0]):
        del columns[0]
        notes.append("The first column has no title, and was left out as the rows' names.")
    if texts := [str(column.name) for column in columns[:-1] if column.categories is not None]:
        shown = ", ".join(texts[:_NAMES_SHOWN]) + ", ..." * (len(texts) > _NAMES_SHOWN)
        notes.append(f"These columns hold text, and are read as categories: {shown}.")
    return [Instance(source.name, Table(tuple(columns)), notes=tuple(notes))]


def _is_header(first: list[str], body: list[Row]) -> bool:
    """A word above numbers, a count of the columns, or cells that the columns don't repeat."""
    if any(first == [str(start + i) for i in range(len(first))] for start in (0, 1)):
        return len(first) > _WIDEST_EDGE_LIST or first[0] == "0"
    recurs = []
    for title, *cells in zip(first, *(row.cells for row in body), strict=True):
        filled = [cell for cell in cells if cell.casefold() not in NO_NUMBER]
        if title.casefold() in NO_NUMBER or not filled:
            continue
        if 2 * sum(map(is_number, filled)) > len(filled):
            if not is_number(title) and title not in filled:
                return True
        elif len(set(filled)) < len(filled):
            recurs.append(title in filled)
    return 2 * sum(recurs) < len(recurs)


def _column(
    source: Source, name: int | str, cells: Sequence[str], rows: list[Row], usual_mark: str
) -> Column:
    filled = [cell for cell in dict.fromkeys(cells) if cell.casefold() not in NO_NUMBER]
    mark = proven_mark(filled) or usual_mark
    values = {cell: number(cell, mark) for cell in filled}
    words = [cell for cell, value in values.items() if value is None]
    if not words:
        return Column(name, np.array([values.get(cell, np.nan) for cell in cells], np.float64))
    if len(filled) - len(words) > max(_FEW_CODES, len(words)):
        raise source.error(
            rows[cells.index(words[0])].line,
            f"column {name!r} holds numbers with the decimal mark {mark!r}, but "
            f"{quote(words[0])} is none. Correct it, or leave the cell empty.",
        )
    return Column.of_text(name, [None if cell.casefold() in EMPTY else cell for cell in cells])


def _is_index(column: Column) -> bool:
    return len(np.unique(column.values)) == len(column.values)


def _recognise_narrow(source: Source) -> Match:
    return Match.POSSIBLE if recognise(source) is Match.NO else Match.NO


READER = Reader("csv", Table, (".csv", ".tsv"), recognise, read, self_checking=False)
NARROW = replace(READER, recognise=_recognise_narrow)
"""For when a table is known to be wanted. Otherwise a narrow one is more likely a list of edges."""
