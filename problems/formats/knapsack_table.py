"""A knapsack as a spreadsheet has it: a row for each item, and the capacity somewhere beside."""

import re
from dataclasses import replace
from itertools import islice

from problems.data.from_python.knapsacks import items_instance
from problems.data.item_columns import CAPACITY, PROFIT, WEIGHT, item_columns
from problems.data.items import Items
from problems.data.titles import columns_option, plain, shown, titled
from problems.errors import InputError
from problems.formats.reader import Match, Reader
from problems.formats.tables.cell_grid import Row, read_grid, without_total
from problems.formats.tables.cell_numbers import is_number, number, usual_mark
from problems.formats.text.messages import quote
from problems.formats.text.source import Source
from problems.instance import Instance

_CAPACITY_LINE = re.compile(
    rb'(?im)(?:^[ \t,;|"#]*+|(?<=[\t,;]{2}))(?:knapsack |max |weight )?'
    rb'(?:capacity|budget|limit|max weight)[ \t,;|":=]++'
    rb'(\d(?:[\d.]|,(?=\d))*+)[ \t,;|"\r]*+$'
)
"""On a line of its own, or beside the table after an empty column."""


def recognise(source: Source) -> Match:
    words = [plain(word) for line in source.head(8) for word in re.split(r"[\s,;|]", line.text)]
    is_titled = any(WEIGHT.fullmatch(word) or CAPACITY.fullmatch(word) for word in words)
    is_asked = source.options.capacity or source.options.columns
    return Match.POSSIBLE if is_titled or is_asked or source.extension == ".csv" else Match.NO


def read(source: Source) -> list[Instance]:
    notes: list[str] = []
    apart = [
        Row(source.line_at(m.start()), [m[1].decode()])
        for m in islice(_CAPACITY_LINE.finditer(source.text), 100)
    ]
    rows = without_total(
        read_grid(source.rewritten(_CAPACITY_LINE.sub(b"", source.text)), notes), notes
    )
    if is_turned := _has_titles([row.cells[0] for row in rows]) and not _has_titles(rows[0].cells):
        columns = zip(*(row.cells for row in rows), strict=True)
        rows = [Row(rows[0].line, list(cells)) for cells in columns]
    if len(rows) > 1 and _has_titles(rows[1].cells) and not any(map(is_number, rows[0].cells)):
        notes.append(f"Line {rows.pop(0).line} was left out as a caption.")
    has_header = source.options.header
    if has_header is None:
        has_header = not any(map(is_number, rows[0].cells))
        _doubt_counts(source, rows)
        if rows[0].cells[:2] == ["0", "1"]:
            doubt = "If it holds the titles that pandas writes, give header=true."
            notes.append(f"Line {rows[0].line} was taken for an item. {doubt}")
    titles = rows.pop(0).cells if has_header else [""] * len(rows[0].cells)
    if not rows:
        raise source.error(source.last_line, "the file ends before its first item.")
    mark = usual_mark([cell for row in rows + apart for cell in row.cells], notes)

    def numbers(chosen: list[Row], place: int) -> list[float]:
        return [
            _number(source, None if is_turned else row.line, row.cells[place], mark)
            for row in chosen
        ]

    stated = titled(CAPACITY, titles)
    capacities = list(source.options.capacity or numbers(apart, 0))
    if source.options.capacity and (stated or apart):
        notes.append("capacity= was used in place of the file's capacity.")
    for place in [] if source.options.capacity else stated:
        capacities += dict.fromkeys(numbers([row for row in rows if row.cells[place]], place))
    with source.locating_errors(as_doubt=True):
        profit, *weights = _columns(source, titles, rows)
        if len(capacities) != len(weights):
            raise InputError(_capacity_fault(titles, profit, weights, capacities))
        given = numbers(rows, profit), [numbers(rows, place) for place in weights], capacities
        instance = items_instance(given, None)
    spare = [
        p
        for p in range(len(titles))
        if p not in (profit, *weights, *stated) and any(row.cells[p] for row in rows)
    ]
    names = next((p for p in spare if _are_names([row.cells[p] for row in rows])), None)
    if spare := [place for place in spare if place != names]:
        notes.append(f"These columns were left out: {shown(spare, titles)}.")
    layout = (
        f"profits in {shown([profit], titles)}; weights in {shown(weights, titles)}; "
        f"capacity {', '.join(f'{capacity:.15g}' for capacity in capacities)}"
    )
    labels = None if names is None else [row.cells[names] for row in rows]
    said = (*notes, *instance.notes)
    return [replace(instance, name=source.name, labels=labels, notes=said, layout=layout)]


def _has_titles(cells: list[str]) -> bool:
    return bool(titled(PROFIT, cells) and titled(WEIGHT, cells))


def _doubt_counts(source: Source, rows: list[Row]) -> None:
    """Raise if the first line could be the number of items and the capacity, and so no item."""
    cells, given = rows[0].cells, source.options.capacity
    if len(cells) != 2 or (count := str(len(rows) - 1)) not in cells:
        return
    other = number(cells[cells[0] == count], ".")
    if other is not None and (cells[0] == count or not given or other in given):
        cause = (
            f"{quote(' '.join(cells))} may be the number of items and the capacity. If so, put "
            "them in that order and give no capacity=. If it is an item, give header=false."
        )
        raise source.doubt(rows[0].line, cause)


def _columns(source: Source, titles: list[str], rows: list[Row]) -> list[int]:
    """The column of the profits, and then those of the weights."""
    if places := item_columns(titles, source.options.columns):
        return places
    numeric = [place for place, cell in enumerate(rows[0].cells) if is_number(cell)]
    example = "'columns=[PROFIT,WEIGHT]', by title or number"
    if len(numeric) == 2:
        one, other = (columns_option(order, titles) for order in (numeric, numeric[::-1]))
        example = f"{one} if profits come first, or else {other}"
    raise InputError(f"it is unclear which columns hold profits and weights. Give {example}.")


def _capacity_fault(titles: list[str], profit: int, weights: list[int], found: list[float]) -> str:
    if len(weights) == 1:
        return f"it needs one capacity, and has {len(found)}. Give capacity=NUMBER."
    choices = " or ".join(columns_option([profit, place], titles) for place in weights)
    return (
        f"{shown(weights, titles)} could all be weights. Give a capacity for each, as in "
        f"'capacity=[10,20]', or choose one with {choices}."
    )


def _number(source: Source, line: int | None, cell: str, mark: str) -> float:
    value = number(cell, mark)
    if value is None or value < 0:
        raise source.error(line, f"expected a number of at least 0, found {quote(cell)}.")
    return value


def _are_names(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells) and not all(map(is_number, cells))


READER = Reader(
    "knapsack_table",
    Items,
    (".csv", ".tsv"),
    recognise,
    read,
    last_resort=True,
    has_names=True,
    options=("columns", "header", "capacity"),
)
