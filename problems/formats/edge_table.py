"""How an edge list is laid out: its separator, its header row, and the columns with the ids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from problems.formats.decimals import NUMBER
from problems.formats.fields import Fields
from problems.formats.source import Line, Source
from problems.formats.splitting import split
from problems.formats.text import quote

COMMENTS = "#%"

_SAMPLE_LINES = 20
_MOST_UNNAMED_COLUMNS = 4  # Two ids, a weight and a time, as KONECT has them.
_ARROWS = ("-", "--", "->", "<->", "=>")
_SOURCE = re.compile(r"(source|src|from|start|tail)(node|vertex)?(id)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to|end|head)(node|vertex)?(id)?")
_NUMBERED_TITLES = re.compile(r"((?:node|vertex|id|user|name)(?:id)?)(?:1 \1[2]|a \1b)|u v")


@dataclass(frozen=True)
class EdgeTable:
    source: Source
    delimiter: str
    header: Line | None
    """The last line before the edges, if there is one that is no comment."""
    first: Line
    id_columns: tuple[int, int]
    width: int

    @classmethod
    def of(cls, source: Source, after: Line | None = None) -> Self:
        sample = _sample(source, after)
        delimiter = _delimiter([line.text for line in sample[1:] or sample])
        while sample[1:] and re.fullmatch(r'"?sep=."?|[,;|"\s]+', sample[0].text):
            after, *sample = sample
        rows = [_cells(source, line, delimiter) for line in sample[:2]]
        titled = len(rows) > 1 and _is_header(*rows)
        columns = _named_columns(rows[0]) if titled else (0, 1)
        if titled and delimiter == " " and len(rows[0]) > len(rows[1]):
            columns = (0, 1)  # The titles have spaces in them.
        if rows[titled].get(1) in _ARROWS:
            columns = (0, 2)
        width = max(rows[titled], default=0) + 1
        if delimiter != " ":
            width = max(line.text.count(delimiter) for line in sample[: 1 + titled]) + 1
        table = cls(
            source, delimiter, sample[0] if titled else after, sample[titled], columns, width
        )
        if not titled and not source.forced:
            table._refuse_other_table(rows[0])
        return table

    def ids(self) -> Iterator[tuple[Fields, bool]]:
        """For each block, the two ids of each line in turn, and whether it had further values."""
        for block in self.source.blocks(self.header, delimiter=self.delimiter):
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

    def _refuse_other_table(self, cells: dict[int, str]) -> None:
        further = [cell for column, cell in cells.items() if column > self.id_columns[1]]
        numbered = all(NUMBER.fullmatch(cells.get(column, "")) for column in self.id_columns)
        wordy = self.delimiter == " " and not numbered and not all(map(NUMBER.fullmatch, further))
        if wordy or len(cells) > _MOST_UNNAMED_COLUMNS:
            raise self.source.error(
                self.first.number,
                f"{quote(self.first.text)} does not look like an edge. If the first two columns "
                "do hold the vertices, give format=edge_list.",
            )


def _sample(source: Source, after: Line | None) -> list[Line]:
    if sample := list(islice(source.lines(COMMENTS, after), _SAMPLE_LINES)):
        return sample
    raise source.error(source.last_line, "the file ends before its first edge.")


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


def _cells(source: Source, line: Line, delimiter: str) -> dict[int, str]:
    start_of_line = source.text[line.start : line.end][: 2**16]
    fields = _without_remarks(split(source.path, start_of_line, line.number, delimiter))
    return {int(column): fields.word(index) for index, column in enumerate(fields.columns)}


def _titles(cells: dict[int, str]) -> dict[int, str]:
    return {column: re.sub(r"[\W_]", "", cell.lower()) for column, cell in cells.items()}


def _column(pattern: re.Pattern[str], cells: dict[int, str]) -> int | None:
    return next((c for c, title in _titles(cells).items() if pattern.fullmatch(title)), None)


def _is_header(first: dict[int, str], second: dict[int, str]) -> bool:
    """Words above numbers, or the usual titles."""
    if len(first) < 2 or any(NUMBER.fullmatch(cell) for cell in first.values()):
        return False
    if _column(_SOURCE, first) is not None and _column(_TARGET, first) is not None:
        return True
    if set(list(first.values())[:2]) & set(second.values()):
        return False
    numeric = [bool(NUMBER.fullmatch(second.get(column, ""))) for column in first]
    titles = " ".join(list(_titles(first).values())[:2])
    lettered = titles == "u v" and all(len(cell) == 1 for cell in second.values())
    usual = bool(_NUMBERED_TITLES.fullmatch(titles)) and not lettered
    return all(numeric[:2]) or any(numeric[2:]) or usual


def _named_columns(header: dict[int, str]) -> tuple[int, int]:
    source, target = _column(_SOURCE, header), _column(_TARGET, header)
    if source is None or target is None:
        source, target, *_ = header  # The index column that pandas writes has no title.
    return min(source, target), max(source, target)
