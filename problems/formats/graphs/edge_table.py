"""How an edge list is laid out: its separator, its header row, and the columns with the ids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from problems.formats.text.decimals import NUMBER
from problems.formats.text.fields import Fields, split
from problems.formats.text.messages import quote
from problems.formats.text.source import Line, Source

Cells = dict[int, str]
"""A line's cells that are not empty, by column."""

COMMENTS = "#%"

_SAMPLE_LINES = 20
_MOST_UNNAMED_COLUMNS = 4  # Two ids, a weight and a time, as KONECT has them.
_ARROWS = ("-", "--", "->", "<->", "=>")
_MOST_LINES_ABOVE_HEADER = 4
_EXCEL_HINT = re.compile(r'"?sep=."?')
_SOURCE = re.compile(r"(source|src|from|start|tail)(node|vertex)?(id)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to|end|head)(node|vertex)?(id)?")
_NUMBERED = re.compile(r"([a-z]{2,}?)(?:1 \1[2]|a \1b)")


@dataclass(frozen=True)
class EdgeTable:
    source: Source
    delimiter: str
    above: Line | None
    """The last line before the edges, if there is one that is no comment."""
    titles: Cells
    first: Line
    id_columns: tuple[int, int]
    width: int

    @classmethod
    def of(cls, source: Source) -> Self:
        sample = list(islice(source.lines(COMMENTS), _SAMPLE_LINES))
        delimiter = _delimiter([line.text for line in sample[1:] or sample] or [""])
        rows = {line: _cells(source, line, delimiter) for line in sample}
        lines = [line for line in sample if rows[line] and not _EXCEL_HINT.fullmatch(line.text)]
        cells = [rows[line] for line in lines]
        start = _header_height(cells)
        if start == len(lines):
            raise source.error(source.last_line, "the file ends before its first edge.")
        first, titles = lines[start], cells[start - 1] if start else {}
        columns = _id_columns(titles) if titles else (0, 1)
        if delimiter == " " and len(titles) > len(rows[first]):
            columns = (0, 1)  # The titles have spaces in them.
        if rows[first].get(1) in _ARROWS:
            columns = (0, 2)
        width = len(rows[first])
        if delimiter != " ":
            width = max(line.text.count(delimiter) for line in lines[: start + 1]) + 1
        above = sample[sample.index(first) - 1] if first != sample[0] else None
        table = cls(source, delimiter, above, titles, first, columns, width)
        if not titles and not source.forced:
            table._refuse_other_table(rows[first])
        return table

    def ids(self) -> Iterator[tuple[Fields, bool]]:
        """For each block, the two ids of each line in turn, and whether it had further values."""
        for block in self.source.blocks(self.above, delimiter=self.delimiter):
            fields = _without_remarks(block)
            is_id = (fields.columns == self.id_columns[0]) | (fields.columns == self.id_columns[1])
            ids = fields[is_id]
            if len(ids) != 2 * len(fields.rows):
                lacking = np.add.reduceat(is_id, fields.rows, dtype=np.int64) < 2
                fields.refuse_rows(lacking, "an edge needs two vertices, but the line is {}.")
            if not self.source.forced:
                widths = fields.columns[fields.rows + fields.widths - 1] + 1
                uneven = widths != self.width if self.delimiter == " " else widths > self.width
                cause = f"expected {self.width} columns as in line {self.first.number}, found {{}}."
                fields.refuse_rows(uneven, cause)
            yield ids, bool((fields.columns > self.id_columns[1]).any())

    def column(self, index: int) -> Iterator[Fields]:
        for block in self.source.blocks(self.above, delimiter=self.delimiter):
            fields = _without_remarks(block)
            yield fields[fields.columns == index]

    def _refuse_other_table(self, cells: Cells) -> None:
        further = [cell for column, cell in cells.items() if column > self.id_columns[1]]
        numbered = all(NUMBER.fullmatch(cells.get(column, "")) for column in self.id_columns)
        wordy = self.delimiter == " " and not numbered and not all(map(NUMBER.fullmatch, further))
        if wordy or len(cells) > _MOST_UNNAMED_COLUMNS:
            raise self.source.error(
                self.first.number,
                f"{quote(self.first.text)} does not look like an edge. If the first two columns "
                "do hold the vertices, give format=edge_list.",
            )


def _header_height(rows: list[Cells]) -> int:
    """How many rows precede the edges: a header row, and any captions above it."""
    for height, row in enumerate(rows[:_MOST_LINES_ABOVE_HEADER], 1):
        if _is_header(row, rows[height] if height < len(rows) else {}):
            return height
        if len(row) > 1 or any(map(NUMBER.fullmatch, row.values())):
            break
    return 0


def _delimiter(texts: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "0", re.split(r"\s[{#%]", text)[0]) for text in texts]
    if re.match(r"-?\d+\s+(-?\d+|--?>?)(\s|$)", bare[0]) and "\t" not in bare[0]:
        return " "
    if numbered := re.match(r"-?\d+\s*([,;|:])\s*-?\d|\d+(-)\d+$", bare[0]):
        return numbered[1] or numbered[2]
    if all(re.fullmatch(r"[-+\d.,eE\s]+", text) and text.split()[0].isdigit() for text in bare):
        return " "  # Numbers may be set apart by tabs in one line and spaces in the next.
    return max("\t;|, ", key=lambda mark: sum(mark in text for text in bare))


def _without_remarks(fields: Fields) -> Fields:
    """Without comments, and without the attribute dictionaries that NetworkX writes."""
    if not fields.starting_with(COMMENTS + "{").any():
        return fields
    comments = fields.starting_with(COMMENTS) & (fields.text[fields.starts - 1] != ord('"'))
    return fields.cut_at(comments | (fields.starting_with("{") & (fields.columns > 1)))


def _cells(source: Source, line: Line, delimiter: str) -> Cells:
    start_of_line = source.text[line.start : line.end][: 2**16]
    fields = _without_remarks(split(source.path, start_of_line, line.number, delimiter))
    return {int(column): fields.word(index) for index, column in enumerate(fields.columns)}


def _is_header(first: Cells, second: Cells) -> bool:
    """Words above numbers, or titles such as `source,target` and `gene1,gene2`."""
    if len(first) < 2 or any(NUMBER.fullmatch(cell) for cell in first.values()):
        return False
    if _column(_SOURCE, first) is not None and _column(_TARGET, first) is not None:
        return True
    if set(list(first.values())[:2]) & set(second.values()):
        return False
    numeric = [bool(NUMBER.fullmatch(second.get(column, ""))) for column in first]
    numbered = _NUMBERED.fullmatch(" ".join(list(_plain(first).values())[:2]))
    if numbered and not any(cell.startswith(numbered[1]) for cell in _plain(second).values()):
        return True
    return all(numeric[:2]) or any(numeric[2:])


def _id_columns(header: Cells) -> tuple[int, int]:
    source, target = _column(_SOURCE, header), _column(_TARGET, header)
    if source is None or target is None:
        source, target, *_ = header  # The index column that pandas writes has no title.
    return min(source, target), max(source, target)


def _plain(cells: Cells) -> Cells:
    return {column: re.sub(r"[\W_]", "", cell.lower()) for column, cell in cells.items()}


def _column(title: re.Pattern[str], cells: Cells) -> int | None:
    return next((column for column, cell in _plain(cells).items() if title.fullmatch(cell)), None)
