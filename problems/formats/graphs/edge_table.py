"""How an edge list is laid out: its separator, the lines with edges, and the columns with ids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Self

import numpy as np

from problems.data.edge_columns import (
    WIDEST_EDGE_LIST,
    Sample,
    UnclearEnds,
    end_columns,
    weight_column,
)
from problems.data.titles import TOTAL, shown
from problems.errors import InputError
from problems.formats.graphs.edge_header import aligned_titles, commented_titles, header_height
from problems.formats.graphs.edge_text import COMMENTS, delimiter_of, prepared, without_remarks
from problems.formats.text.decimals import NUMBER
from problems.formats.text.fields import Cells, Fields, split
from problems.formats.text.messages import quote
from problems.formats.text.source import Line, Source

_SAMPLE_LINES = 200
_FURTHER_SAMPLE_BYTES = 2**17
_LINES_FOR_DELIMITER = 20
_LONGEST_SAMPLE = 2**12
_ARROWS = ("-", "--", "->", "<->", "=>")
_EXCEL_HINT = re.compile(r'"?sep=."?')


@dataclass(frozen=True)
class EdgeTable:
    """The layout of an edge list, inferred from its first lines, and access to its columns."""

    source: Source
    delimiter: str
    above: Line | None
    """The last line before the edges, if there is one that is no comment."""
    titles: list[str]
    """One for each column, and empty where it has none."""
    has_header: bool
    first: Line
    id_columns: tuple[int, int]
    width: int
    filled: list[int]
    """The columns that hold anything."""
    total: Line | None
    repeats_header: bool = False
    """As files do that were joined."""

    @classmethod
    def of(cls, source: Source) -> Self:
        source = prepared(source)
        sample = list(islice(source.lines(COMMENTS), _SAMPLE_LINES))
        texts = [line.text for line in sample[1:_LINES_FOR_DELIMITER] or sample]
        delimiter = delimiter_of(texts or [""])
        rows = {line: _cells(source, line, delimiter) for line in sample}
        lines = [line for line in sample if rows[line] and not _EXCEL_HINT.fullmatch(line.text)]
        start = header_height(source, lines, delimiter, [rows[line] for line in lines])
        if start >= len(lines):
            raise source.error(source.last_line, "the file ends before its first edge.")
        first = lines[start]
        if start and (single := _without_repeats(source, lines[start - 1])):
            return replace(cls.of(single), repeats_header=True)
        total = _total_row(source, delimiter, first)
        end = total.start if total else len(source.text)
        body = [rows[line] for line in lines[start:] if line.start < end]
        body += _further_rows(source, sample[-1], end, delimiter) if len(body[0]) > 2 else []
        width = len(body[0])
        if delimiter != " ":
            width = max(line.text.count(delimiter) for line in lines[: start + 1]) + 1
            width = max(width, max(body[0]) + 1)
        body = body[: max(_SAMPLE_LINES, _FURTHER_SAMPLE_BYTES // width)]
        columns = [[row.get(place, "") for row in body] for place in range(max(width, 2))]
        if start:
            header = rows[lines[start - 1]]
        else:
            header = commented_titles(source, first, delimiter, body[0])
        titles = aligned_titles(header, columns, first, delimiter)
        samples = [Sample(*each) for each in zip(range(len(titles)), titles, columns, strict=True)]
        ends = (0, 2)
        if body[0].get(1) not in _ARROWS or source.options.columns:
            try:
                wanted, as_lists = source.options.columns, "format=adjacency_list"
                ends = end_columns(samples, wanted, as_lists, source.edge_weights)
            except InputError as error:
                cause = f"{quote(first.text)}: {error}"
                if delimiter == " " and all(column.kind == "words" for column in samples):
                    cause += " If names have blanks, put them in double quotes instead."
                if not isinstance(error, UnclearEnds):
                    raise source.doubt(first.number, cause) from error
                ends = error.likeliest
                source.presume(first.number, cause, f"Columns {shown(ends, titles)} were taken.")
        above = sample[sample.index(first) - 1] if first != sample[0] else None
        filled = [column.place for column in samples if column.values]
        table = cls(source, delimiter, above, titles, start > 0, first, ends, width, filled, total)
        if not (source.forced or source.options.columns):
            table._refuse_other_table(body[0])
        return table

    @property
    def weight_column(self) -> int | None:
        return weight_column(self.titles, self.id_columns, self.source.options.columns)

    def layout(self, weights: int | None) -> str:
        """Tell the user which columns were used. `weights` is that of the weights, if any."""
        parts = [f"ends in columns {shown(self.id_columns, self.titles)}"]
        if weights is not None:
            parts.append(f"weights in {shown([weights], self.titles)}")
        if spare := [place for place in self.filled if place not in (*self.id_columns, weights)]:
            parts.append(f"left out {shown(spare, self.titles)}")
        return "; ".join(parts)

    def ids(self) -> Iterator[tuple[Fields, bool]]:
        """For each block, the two ids of each line in turn, and whether it had further values."""
        for fields in self._blocks():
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
        return (fields[fields.columns == index] for fields in self._blocks())

    def _blocks(self) -> Iterator[Fields]:
        end = self.total.start if self.total else None
        return map(without_remarks, self.source.blocks(self.above, end, self.delimiter))

    def _refuse_other_table(self, cells: Cells) -> None:
        further = [
            c for place, c in cells.items() if place > self.id_columns[1] and not self.titles[place]
        ]
        numbered = all(NUMBER.fullmatch(cells.get(column, "")) for column in self.id_columns)
        wordy = self.delimiter == " " and not numbered and not all(map(NUMBER.fullmatch, further))
        if wordy or len(further) + 2 > WIDEST_EDGE_LIST:
            raise self.source.error(
                self.first.number,
                f"{quote(self.first.text)} does not look like an edge. Put names with blanks in "
                "double quotes. If each line is one edge, give the numbers of its ends' columns "
                "in columns=. For several edges a line there are format=adjacency_list, "
                "format=sif and format=adjacency_matrix.",
            )


def _without_repeats(source: Source, header: Line) -> Source | None:
    """The file without the repeats of its header row. None if that does not recur."""
    titles, below = source.text[header.start : header.end].strip(), header.end - 1
    if source.text.find(b"\n" + titles, below) < 0:
        return None
    rest, count = re.subn(rb"\n%b\r?(?![^\n])" % re.escape(titles), b"\n", source.text[below:])
    return source.rewritten(source.text[:below] + rest) if count else None


def _further_rows(source: Source, last: Line, end: int, delimiter: str) -> list[Cells]:
    """More rows for the sample: a sorted or sparse graph is slow to show which columns overlap."""
    text = source.text[last.end : min(end, last.end + _FURTHER_SAMPLE_BYTES)]
    whole_lines = split(source.path, text[: text.rfind(b"\n") + 1], last.number + 1, delimiter)
    return list(without_remarks(whole_lines).cells().values())


def _total_row(source: Source, delimiter: str, first: Line) -> Line | None:
    """The last line, if it holds a word such as Total, sums, and no name from another line."""
    end = max(first.start, len(source.text) - _LONGEST_SAMPLE)
    tail = source.text[end:].rstrip(b" \t\r\n,;|")
    start = end + tail.rfind(b"\n") + 1
    if start <= first.start or not re.search(rb"(?i)total|sum|gesamt", tail[start - end :]):
        return None
    line = Line(source.line_at(start), "", start, end + len(tail))
    word, *sums = list(_cells(source, line, delimiter).values()) or [""]
    remarks = [cell for cell in sums if not re.match(r"[-+$€£]?\d", cell)]
    is_total = TOTAL.fullmatch(word) and (not remarks or len(remarks) < len(sums))
    words = b"|".join(re.escape(cell.encode()) for cell in (word, *remarks))
    as_name = re.compile(rb"(?<![^\s,;|\"])(?:%b)(?![^\s,;|\"])" % words)
    return line if is_total and not as_name.search(source.text, first.start, start) else None


def _cells(source: Source, line: Line, delimiter: str) -> Cells:
    start_of_line = source.text[line.start : min(line.end, line.start + _LONGEST_SAMPLE)]
    fields = without_remarks(split(source.path, start_of_line, line.number, delimiter))
    return fields.cells().get(line.number, {})
