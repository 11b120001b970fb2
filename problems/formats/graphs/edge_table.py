"""How an edge list is laid out: its separator, its header row, and the columns with the ids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from problems.formats.graphs.edge_header import Cells, id_columns, is_header
from problems.formats.text.decimals import NUMBER
from problems.formats.text.fields import Fields
from problems.formats.text.messages import quote
from problems.formats.text.source import Line, Source
from problems.formats.text.splitting import split

COMMENTS = "#%"

_SAMPLE_LINES = 20
_MOST_UNNAMED_COLUMNS = 4  # Two ids, a weight and a time, as KONECT has them.
_ARROWS = ("-", "--", "->", "<->", "=>")
_MOST_LINES_ABOVE_HEADER = 4
_EXCEL_HINT = re.compile(r'"?sep=."?')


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
        columns = id_columns(titles) if titles else (0, 1)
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
        if is_header(row, rows[height] if height < len(rows) else {}):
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
