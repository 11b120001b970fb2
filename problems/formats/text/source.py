"""A file as readers see it, however it was compressed, encoded and line-ended."""

import copy
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice, zip_longest
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from problems.data import limits
from problems.data.read_options import applied_options
from problems.errors import InputError
from problems.formats.text.code_pages import as_utf8
from problems.formats.text.fields import Fields, split
from problems.formats.text.messages import Doubt, FormatError, decode, quote
from problems.formats.text.unpacking import PACKED_EXTENSIONS, unpack
from problems.formats.text.workbooks import as_csv, is_workbook

_BLOCK_BYTES = 2**18  # The arrays of one block stay in the processor's cache.
_LONGEST_HEADER = 2**16


class Line(NamedTuple):
    number: int
    text: str
    """Stripped of blanks. Only the start of a very long line is kept."""
    start: int
    end: int
    """The offset in `Source.text` of the next line."""

    @property
    def words(self) -> list[str]:
        return self.text.split()


def split_name(path: Path) -> tuple[str, str]:
    """A file's stem and its extension in lower case: `a.clq.b.gz` gives `a` and `.b`."""
    while path.suffix.lower() in PACKED_EXTENSIONS:
        path = Path(path.stem)
    extension = path.suffix.lower()
    if not extension[1:].isalnum() or extension[1:2].isdigit():  # As in C125.9 or p0.9_44.
        return path.name, ""
    stem = re.sub(r"(?i)(?<=.)\.(clq|col)$", "", path.stem) if extension == ".b" else path.stem
    return stem, extension


def _count_lines(text: bytes) -> int:
    """As `bytes.count`, which is ten times slower."""
    codes = np.frombuffer(text, np.uint8)
    parts = (codes[start : start + _BLOCK_BYTES] for start in range(0, len(text), _BLOCK_BYTES))
    return sum(int(np.count_nonzero(part == ord("\n"))) for part in parts)


class Source:
    """An instance file, unpacked. Use `lines` for its headers, and `blocks` for its bulk."""

    def __init__(
        self, path: str | PathLike[str], forced: bool = False, edge_weights: bool = False
    ) -> None:
        self.path = Path(path)
        self.name, self.extension = split_name(self.path)
        self.forced = forced
        """The user named the format, so a reader need not doubt that the file is of its kind."""
        self.edge_weights = edge_weights
        """The problem wants a graph's edge weights, which the others need not pay for."""
        self.options = applied_options()
        self.notes: tuple[str, ...] = ()
        """What was assumed or left out on the way to the text."""
        self.presumed: list[str] | None = [] if forced else None
        """The doubts that `presume` let pass. While it is None, it raises them."""
        data, member = unpack(self.path, self.options.encoding)
        if is_workbook(data):
            (data, self.notes), self.extension = as_csv(self.path, data), ".csv"
        self.data = data
        """The decompressed bytes, for binary formats."""
        self.extension = self.extension or split_name(Path(member))[1]

    @cached_property
    def text(self) -> bytes:
        """The bytes with every line but the last ending in LF or CRLF."""
        text = self.data.rstrip(b"\x1a")  # The end-of-file mark of DOS.
        if b"\r" in text and re.search(rb"\r(?!\n)", text):
            text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if not text.isascii():
            for blank in "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{BYTE ORDER MARK}":
                text = text.replace(blank.encode(), b" ")
        return text

    def rewritten(self, text: bytes) -> Self:
        """The same file with another text, in which each line has kept its number."""
        other = copy.copy(self)
        other.data = other.text = text
        return other

    def in_utf8(self) -> Self:
        """The same file recoded as UTF-8, for formats with names, in which the letters matter."""
        data, notes = as_utf8(self.path, self.data)
        if data is self.data:
            return self
        other = self.rewritten(data)
        del other.text
        other.notes += notes
        return other

    def blank_separated(self) -> Self:
        """The same file with blanks for the commas or semicolons that a spreadsheet put in.

        It is for formats of bare numbers.
        """
        head = "\n".join(line.text for line in self.head(20, "#%"))
        if re.search(r"\d[ \t]+\d", head) or not re.search("[,;|]", head):
            return self
        mark = next(mark for mark in ";|," if mark in head).encode()
        return self.rewritten(self.text.replace(mark, b" ").replace(b'"', b" "))

    @cached_property
    def last_line(self) -> int:
        return _count_lines(self.text) + (not self.text.endswith(b"\n"))

    def lines(self, comments: str = "", after: Line | None = None) -> Iterator[Line]:
        """The lines that are not blank, and start with none of the `comments` characters."""
        number, position = (after.number + 1, after.end) if after else (1, 0)
        skipped = re.escape(comments.encode())
        wanted = re.compile(rb"(?m)^[ \t\r\f\v]*+[^\n" + skipped + rb"]")
        while found := wanted.search(self.text, position):
            start = found.start()
            number += self.text.count(b"\n", position, start)
            position = self.text.find(b"\n", start) + 1 or len(self.text)
            content = self.text[start : min(position, start + _LONGEST_HEADER)]
            yield Line(number, decode(content).strip(), start, position)
            number += 1

    def sections(self, heading: re.Pattern[bytes]) -> Iterator[tuple[re.Match[bytes], Line, int]]:
        """Each match of `heading`, its line, and the offset at which the text under it ends."""
        matches = list(heading.finditer(self.text))
        number, position = 1, 0
        for found, following in zip_longest(matches, matches[1:]):
            number += self.text.count(b"\n", position, found.start())
            position = found.start()
            end = following.start() if following else len(self.text)
            yield found, Line(number, "", *found.span()), end

    def line_at(self, offset: int) -> int:
        return self.text.count(b"\n", 0, offset) + 1

    def opening(self, comments: str = "") -> Line:
        """The first of the `lines`, or an empty line 1 if there is none."""
        return next(self.lines(comments), Line(1, "", 0, 0))

    def head(self, count: int, comments: str = "") -> list[Line]:
        return list(islice(self.lines(comments), count))

    def blocks(
        self, after: Line | None = None, end: int | None = None, delimiter: str | None = None
    ) -> Iterator[Fields]:
        """The fields from a line on up to an offset, some thousands of whole lines at a time.

        Without a `delimiter`, blanks divide fields. With one, double quotes protect it, and a
        delimiter of " " stands for any run of blanks.
        """
        number, start = (after.number + 1, after.end) if after else (1, 0)
        end = len(self.text) if end is None else end
        while start < end:
            stop = self.text.find(b"\n", start + _BLOCK_BYTES, end) + 1 or end
            if stop - start > limits.MOST_LINE_BYTES + _BLOCK_BYTES:
                number += self.text.count(b"\n", start, stop - 1)
                limit = limits.MOST_LINE_BYTES // 2**20
                raise self.error(number, f"the line is longer than the limit of {limit} MiB.")
            block = self.text[start:stop]
            yield split(self.path, block, number, delimiter)
            number += _count_lines(block)
            start = stop

    def count(self, line: int, word: str, what: str, most: int, least: int = 0) -> int:
        """A header's number of `what`, checked before anything of that size is allocated."""
        if not re.fullmatch(r"\+?[0-9]+", word):
            raise self.error(line, f"expected the number of {what}, found {quote(word)}.")
        if len(word) > limits.MOST_DIGITS or int(word) > most:
            raise self.error(line, f"{quote(word)} {what} are over the limit of {most:,}.")
        if int(word) < least:
            raise self.error(line, f"the header gives {word} {what}: {least} is the least.")
        return int(word)

    def miscount(self, line: int, what: str, stated: int, found: int) -> FormatError:
        """The error for a header whose count differs from what the file holds."""
        cure = "The file is cut short, or the" if found < stated else "The"
        error = self.error(
            line,
            f"the header gives {stated:,} {what}, but there are {found:,} up to the end at line "
            f"{self.last_line}. {cure} header needs correcting.",
        )
        error.reached = self.last_line + 1
        return error

    def doubt(self, line: int | None, message: str) -> Doubt:
        """The error for a file that can be read in several ways."""
        doubt = Doubt.at(self.path, line, message)
        doubt.reached = self.last_line
        return doubt

    def presume(self, line: int, doubt: str, reading: str) -> None:
        """Note a doubt and the reading that is taken, or raise while other formats may fit."""
        if self.presumed is None:
            raise self.doubt(line, doubt)
        self.presumed.append(f"Line {line}: {doubt} {reading}")

    def error(self, line: int | None, message: str) -> FormatError:
        return FormatError.at(self.path, line, message)

    @contextmanager
    def locating_errors(self, line: int | None = None, as_doubt: bool = False) -> Iterator[None]:
        """Add the file and the line to an `InputError` from code that knows of no file."""
        try:
            yield
        except FormatError:
            raise
        except InputError as error:
            raise (self.doubt if as_doubt else self.error)(line, str(error)) from error


class GrowingArray:
    """Collects an array block by block, in half the memory of joining a list of parts."""

    def __init__(self, dtype: DTypeLike) -> None:
        self._dtype = np.dtype(dtype)
        self._buffer = bytearray()

    def extend(self, values: ArrayLike) -> None:
        self._buffer += np.ascontiguousarray(values, self._dtype).reshape(-1).data

    def array(self) -> NDArray:
        """A view of what was collected. Nothing can be added while it lives."""
        return np.frombuffer(self._buffer, self._dtype)
