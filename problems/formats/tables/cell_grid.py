"""Delimited text as rows of equal width, without what spreadsheets put around a table."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from problems.data.titles import TOTAL, abridged
from problems.formats.tables.cell_numbers import is_number, number, proven_mark
from problems.formats.text.messages import quote
from problems.formats.text.source import Source

_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 50
_FEWEST_SUMMED = 3
# Full-width ASCII, and the zero-width space.
_LOOKALIKES = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)} | {0x200B: ""}


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


def read_grid(source: Source, notes: list[str]) -> list[Row]:
    """The table's rows, all of one width. What was left out is added to `notes`."""
    text = source.text.decode(errors="replace")
    delimiter = _delimiter(re.sub(r"\A(?:\s*+#.*\n)++(?=.*\n.)", "", text))
    try:
        rows = list(rows_of(text, delimiter, strict=True))
    except _Unreadable as error:
        cause = f"the row that starts here cannot be read ({error.__cause__}). Check its quotes."
        raise source.error(error.args[0], cause) from error
    every, rows = rows, _without_captions(_with_commented_header(rows, delimiter))
    kept = {row.line for row in rows}
    lost = [
        str(row.line)
        for row in every
        if row.line not in kept and not re.match("[#%]|//|sep=", row.cells[0])
    ]
    if lost:
        notes.append(f"Captions and remarks were left out, in line {abridged(lost)}.")
    width = _commonest([len(row.cells) for row in rows])
    if width < 2:
        cause = (
            "expected a table, with commas, semicolons, tabs, bars or blanks between its columns."
        )
        raise source.error(rows[0].line if rows else None, cause)
    return _rectangle(source, rows, width)


def without_total(rows: list[Row], notes: list[str]) -> list[Row]:
    *above, last = rows

    def is_total(row: Row) -> bool:
        return bool(TOTAL.fullmatch(next(filter(None, row.cells), "")))

    is_named = above and is_total(last) and not any(map(is_total, above[1:]))
    if is_named or (len(above) > _FEWEST_SUMMED and _adds_up(above[1:], last)):
        notes.append(f"Line {last.line} was left out as a row of totals.")
        return above
    return rows


def _adds_up(items: list[Row], last: Row) -> bool:
    """Whether it has no name, or one in any language, and then the sums of two or more columns."""
    places = [place for place, cell in enumerate(last.cells) if is_number(cell)]
    if len(places) < 2 or places[0] == 0:
        return False
    for place in places:
        cells = [row.cells[place] for row in (last, *items)]
        mark = proven_mark(cells) or "."
        total, *parts = (number(cell, mark) or 0 for cell in cells)
        if not (total > max(parts) and math.isclose(total, sum(parts))):
            return False
    return True


def commonest_width(source: Source) -> int:
    """The usual number of cells in the first lines, for a quick look."""
    texts = [line.text for line in source.head(_SAMPLE_ROWS, "#%")]
    return max(_commonest([text.count(mark) + 1 for text in texts]) for mark in _DELIMITERS)


class _Unreadable(Exception):
    """The `csv` module refused a row. The argument is its line number."""


def tidied(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_LOOKALIKES)
    return " ".join(cell.split())


def rows_of(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    lines = iter(io.StringIO(text))
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    elif delimiter != "\t":
        lines = (re.sub(rf'"[ \t]+(?=[{delimiter}\r\n])', '"', line) for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            row = Row(line, list(map(tidied, cells)))
            line = reader.line_num + 1
            if row.filled:
                yield row
    except csv.Error as error:
        if strict:
            raise _Unreadable(line) from error


def _delimiter(text: str) -> str:
    """The mark that splits most rows alike. A comma comes late, since it may be a decimal mark."""
    if stated := re.match(rf'"?sep=([{_DELIMITERS}])', text):
        return stated[1]

    def regularity(mark: str) -> int:
        rows = islice(rows_of(text, mark, strict=False), _SAMPLE_ROWS)
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        return max(widths.values(), default=0)

    scores = {mark: regularity(mark) for mark in _DELIMITERS + " "}
    return next(mark for mark, score in scores.items() if score >= 0.8 * max(scores.values()))


def _commonest(widths: list[int]) -> int:
    counts = Counter(widths)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _is_comment(row: Row) -> bool:
    """Whether a row starts with # as a comment does, unlike `# of rooms` or a cell `#12`."""
    is_cell = row.filled > 1 and re.match(r"#( of |\d)", row.cells[0])
    return row.cells[0].startswith("#") and not is_cell


def _with_commented_header(rows: list[Row], delimiter: str) -> list[Row]:
    """Of the comments on top, only the last that has a title for each column, as NumPy writes."""
    height = next((index for index, row in enumerate(rows) if not _is_comment(row)), 0)
    comments, body = rows[:height], rows[height:]
    width = _commonest([len(row.cells) for row in body])
    if not comments or (len(comments[-1].cells) == width and is_number(comments[-1].cells[-1])):
        return rows
    has_own = not any(map(is_number, body[0].cells)) and any(map(is_number, body[-1].cells))
    for line, cells in [] if has_own else reversed(comments):
        bare = " ".join(cells).lstrip("# ")
        titles = [cells[0].lstrip("# "), *cells[1:]]
        if cells[0] == "#":
            titles = cells[1:] if delimiter == " " else cells
        for reading in (titles, re.split(r"\s*[,;]\s*|\s+", bare)):
            if (
                len(reading) == width
                and not any(map(is_number, reading))
                and not any(t.endswith(":") for t in reading)
            ):
                return [Row(line, reading), *body]
    return body


def _without_captions(rows: list[Row]) -> list[Row]:
    """Without titles and comments above the table, and remarks below it."""
    usual = _commonest([row.filled for row in rows])

    def is_caption(row: Row) -> bool:
        is_remark = row.cells[0].startswith(("#", "%", "//")) and row.filled < usual
        is_lone = row.filled == 1 < usual and re.search(r"[^\W\d]{2}", "".join(row.cells))
        return bool(is_remark or is_lone)

    kept = [index for index, row in enumerate(rows) if not is_caption(row)]
    return rows[kept[0] : kept[-1] + 1] if kept else []


def _rectangle(source: Source, rows: list[Row], width: int) -> list[Row]:
    """Without the columns at the edges that are empty throughout."""
    if len(rows) > 1 and len(rows[0].cells) == width - 1 and rows[1].cells[-1]:
        rows[0].cells.insert(0, "")  # R gives its row names no title.
    end = max(len(row.cells) - _leading_blanks(row.cells[::-1]) for row in rows)
    for row in rows:
        if len(row.cells) < min(end, width) or any(row.cells[width:]):
            raise source.error(
                row.line,
                f"expected {width} cells as in most rows, found {len(row.cells)} from "
                f"{quote(row.cells[0])} on. Mend the row, or put quotes round a cell that holds "
                "the separator.",
            )
    start = min(_leading_blanks(row.cells) for row in rows)
    return [Row(row.line, row.cells[start:end]) for row in rows]


def _leading_blanks(cells: list[str]) -> int:
    return next(index for index, cell in enumerate(cells) if cell)
