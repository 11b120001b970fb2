"""Tables in delimited text, with a header row or without."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from problems.data.edge_columns import WIDEST_EDGE_LIST
from problems.data.table import Column, Table, distinct_names
from problems.data.titles import abridged, place_of
from problems.formats.reader import Match, Reader
from problems.formats.tables.cell_grid import Row, commonest_width, read_grid, without_total
from problems.formats.tables.cell_numbers import (
    EMPTY,
    NO_NUMBER,
    counts_up,
    is_number,
    number,
    proven_mark,
    usual_mark,
)
from problems.formats.text.messages import quote
from problems.formats.text.source import Source
from problems.instance import Instance

_SAMPLE_ROWS = 1000
_FEW_CODES = 10
"""Up to this many whole numbers among words are categories, as in 2, 3, 4, 5more."""


def recognise(source: Source) -> Match:
    return Match.POSSIBLE if commonest_width(source) > WIDEST_EDGE_LIST else Match.NO


def read(source: Source) -> list[Instance]:
    notes: list[str] = []
    grid = without_total(read_grid(source, notes), notes)
    titles, rows = _titles_and_data(grid, source.options.header, notes)
    if len(rows) < 2:
        raise source.error(source.last_line, "a table needs at least two rows of data.")
    mark = usual_mark([cell for row in rows for cell in row.cells], notes)
    names, wanted = distinct_names(titles), source.options.columns
    with source.locating_errors(as_doubt=True):
        chosen = dict.fromkeys(place_of(name, list(map(str, names))) for name in wanted or ())
    columns = [
        _column(source, names[index], [row.cells[index] for row in rows], rows, mark)
        for index in chosen or range(len(names))
    ]
    if not wanted and any(titles) and titles[0] in ("", "Unnamed: 0") and _is_index(columns[0]):
        del columns[0]
        notes.append("The first column has no title, and was left out as the rows' names.")
    table = Table(tuple(columns), is_chosen=bool(wanted))
    return [Instance(source.name, table, notes=(*notes, *_text_notes(columns)))]


def _titles_and_data(
    rows: list[Row], has_header: bool | None, notes: list[str]
) -> tuple[list[str], list[Row]]:
    titles = rows[0].cells
    body = [row for row in rows if row.cells != titles]  # Joined files repeat their header.
    if has_header or (has_header is None and _is_header(titles, body[:_SAMPLE_ROWS])):
        return titles, body
    if has_header is None:
        notes.append(
            "No header row was found, so the columns go by their numbers. "
            "header=true takes the first row for one."
        )
    return [""] * len(titles), rows


def _is_header(first: list[str], body: list[Row]) -> bool:
    """Words above numbers, a count of the columns, or cells that the columns don't repeat."""
    # pandas numbers the columns that have no name, and may put its index before or a label after.
    counted = first[not first[0] :]
    counted = counted if is_number(counted[-1]) else counted[:-1]
    is_count = len(counted) > 1 and counted == list(map(str, range(len(counted))))
    is_apart = not first[0] or all(row.cells[-1] != first[-1] for row in body)
    if is_count and counted != first and is_apart:
        return True
    if counts_up(first):
        return len(first) > WIDEST_EDGE_LIST or first[0] == "0"
    above_numbers, recurs = [], []
    for title, *cells in zip(first, *(row.cells for row in body), strict=True):
        filled = [cell for cell in cells if cell.casefold() not in NO_NUMBER]
        if title.casefold() in NO_NUMBER or not filled:
            continue
        if 2 * sum(map(is_number, filled)) > len(filled):
            if is_number(title) or title not in filled:
                above_numbers.append(title)
        elif len(set(filled)) < len(filled):
            recurs.append(title in filled)
    return _are_titles(above_numbers) or 2 * sum(recurs) < len(recurs)


def _are_titles(cells: list[str]) -> bool:
    """Numbers in order may be years or wavelengths. Out of order, a stray word is a typing slip."""
    numbers = [number(cell, proven_mark([cell]) or ".") or 0 for cell in cells if is_number(cell)]
    in_order = sorted(set(numbers)) in (numbers, numbers[::-1])
    return len(numbers) < len(cells) and (in_order or 2 * len(numbers) <= len(cells))


def _column(
    source: Source, name: int | str, cells: Sequence[str], rows: list[Row], usual_mark: str
) -> Column:
    filled = [cell for cell in dict.fromkeys(cells) if cell.casefold() not in NO_NUMBER]
    mark = proven_mark(filled) or usual_mark
    values = {cell: number(cell, mark) for cell in filled}
    words = [cell for cell, value in values.items() if value is None]
    if not words:
        return Column(name, np.array([values.get(cell, np.nan) for cell in cells], np.float64))
    numbers = [value for value in values.values() if value is not None]
    are_codes = len(numbers) <= _FEW_CODES and all(value.is_integer() for value in numbers)
    if len(numbers) > len(words) and not are_codes:
        raise source.error(
            rows[cells.index(words[0])].line,
            f"column {name!r} holds numbers with the decimal mark {mark!r}, but "
            f"{quote(words[0])} is none. Correct it, empty it, or delete a row that is no data.",
        )
    return Column.of_text(name, [None if cell.casefold() in EMPTY else cell for cell in cells])


def _is_index(column: Column) -> bool:
    return len(np.unique(column.values)) == len(column.values)


def _recognise_narrow(source: Source) -> Match:
    return Match.POSSIBLE if recognise(source) is Match.NO else Match.NO


def _text_notes(columns: Sequence[Column]) -> Iterator[str]:
    """What a user should hear about a table that could have been meant otherwise."""
    # The last column is most often the label, where text is no surprise.
    if texts := [str(column.name) for column in columns[:-1] if column.categories is not None]:
        yield f"These columns hold text, and are read as categories: {abridged(texts)}."
    for column in columns:
        spellings: dict[str, str] = {}
        for category in column.categories or ():
            other = spellings.setdefault(category.casefold().rstrip("."), category)
            if other != category:
                pair = f"{quote(other)} and {quote(category)}"
                yield f"In column {column.name!r}, {pair} count as different values."
                break


READER = Reader(
    "csv",
    Table,
    (".csv", ".tsv"),
    recognise,
    read,
    self_checking=False,
    has_names=True,
    options=("columns", "header"),
)
NARROW = replace(READER, recognise=_recognise_narrow)
"""For when a table is known to be wanted. Otherwise a narrow one is more likely a list of edges."""
