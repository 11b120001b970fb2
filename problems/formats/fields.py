"""Text split into fields and parsed with whole-array operations, each field knowing its line."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from problems.formats.text import FormatError, decode, quote
from problems.limits import MOST_DIGITS

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Fields:
    """Field i is `text[starts[i]:ends[i]]`, and is never empty. Index with a mask to select."""

    path: Path
    text: NDArray[np.uint8]
    starts: Integers
    ends: Integers
    lines: Integers
    columns: Integers
    """Each field's place in its line, from 0. Empty cells between delimiters leave gaps."""

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Mask | Integers | slice) -> Self:
        return replace(
            self,
            starts=self.starts[chosen],
            ends=self.ends[chosen],
            lines=self.lines[chosen],
            columns=self.columns[chosen],
        )

    @cached_property
    def rows(self) -> Integers:
        """The index of each line's first field."""
        return np.flatnonzero(np.diff(self.lines, prepend=0))

    @cached_property
    def widths(self) -> Integers:
        """The number of fields in each of the `rows`."""
        return np.diff(self.rows, append=len(self))

    def word(self, index: int) -> str:
        return decode(self.text[self.starts[index] : self.ends[index]].tobytes())

    def starting_with(self, characters: str) -> Mask:
        wanted = np.zeros(256, np.bool_)
        wanted[list(characters.encode())] = True
        return wanted[self.text[self.starts]]

    def cut_at(self, marks: Mask) -> Self:
        """Without each marked field and the rest of its line."""
        if not marks.any():
            return self
        return self[np.maximum.accumulate(np.where(marks, self.lines, 0)) != self.lines]

    def without_comments(self, characters: str) -> Self:
        """A comment starts with one of the characters. Inside a line, a letter must stand alone."""
        marks = self.starting_with(characters)
        if marks.any() and (letters := "".join(filter(str.isalpha, characters))):
            inside_word = (self.columns > 0) & (self.ends - self.starts > 1)
            marks &= ~(inside_word & self.starting_with(letters))
        return self.cut_at(marks)

    def refuse(self, faulty: Mask, message: str) -> None:
        """Raise for the first faulty field, if there is one. It is quoted in place of `{}`."""
        if faulty.any():
            index = int(faulty.argmax())
            cause = message.replace("{}", quote(self.word(index)))
            raise FormatError.at(self.path, int(self.lines[index]), cause)

    def refuse_rows(self, faulty: Mask, message: str) -> None:
        """Raise for the first faulty one of the `rows`, which is quoted in place of `{}`."""
        if faulty.any():
            lines = replace(self[self.rows], ends=self.ends[self.rows + self.widths - 1])
            lines.refuse(faulty, message)

    def try_integers(self) -> tuple[Integers, Mask]:
        """The values, and which of them come from a whole number."""
        initials = self.text[self.starts]
        negative = initials == ord("-")
        lengths = self.ends - self.starts - (negative | (initials == ord("+")))
        valid = (lengths > 0) & (lengths <= MOST_DIGITS)
        values = np.zeros(len(self), np.int64)
        for place in range(min(int(lengths.max(initial=0)), MOST_DIGITS), 0, -1):
            digits = self.text.take(self.ends - place, mode="clip") - np.uint8(ord("0"))
            digits *= lengths >= place
            valid &= digits <= 9
            values *= 10
            values += digits
        return np.negative(values, out=values, where=negative), valid

    def integers(self, what: str = "a whole number") -> Integers:
        values, valid = self.try_integers()
        if not valid.all():
            too_long = len(self.word(int(valid.argmin()))) > MOST_DIGITS
            limit = f" of at most {MOST_DIGITS} digits" if too_long else ""
            self.refuse(~valid, f"expected {what}{limit}, found {{}}.")
        return values

    def indices(self, what: str, n: int, lowest: int = 1) -> NDArray[np.int32]:
        """Ids from `lowest` to n, counted from 0."""
        ids = self.integers(f"a {what} number")
        cause = f"{what} {{}} is out of range: the header allows {lowest} to {n}."
        self.refuse((ids < lowest) | (ids > n), cause)
        return (ids - lowest).astype(np.int32)


def split(path: Path, block: bytes, first_line: int, delimiter: str | None) -> Fields:
    """The fields of some whole lines. See `Source.blocks` for the delimiter."""
    text = np.frombuffer(block, np.uint8)
    breaks = text == ord("\n")
    gaps = (text == ord(" ")) | (text - np.uint8(ord("\t")) <= ord("\r") - ord("\t"))
    delimiters = None if delimiter in (None, " ") else text == ord(delimiter or " ")
    if delimiters is not None:
        gaps |= delimiters
    if has_quotes := delimiter is not None and b'"' in block:
        unquoted = ~_quoted(text, breaks)
        gaps &= unquoted
        delimiters = None if delimiters is None else delimiters & unquoted
    borders = np.flatnonzero(np.diff(gaps, prepend=True, append=True))
    starts, ends = borders[::2].copy(), borders[1::2].copy()
    line_starts = np.flatnonzero(np.concatenate([[True], breaks]))
    lines = _count_before(starts, line_starts[1:] - 1)
    if delimiters is None:
        columns = np.arange(len(starts)) - np.searchsorted(starts, line_starts)[lines]
    else:
        places = np.flatnonzero(delimiters)
        columns = _count_before(starts, places) - np.searchsorted(places, line_starts)[lines]
    fields = Fields(path, text, starts, ends, lines + first_line, columns)
    fields = fields if delimiters is None else _join_cells(fields)
    return _unquote(fields) if has_quotes else fields


def _count_before(starts: Integers, places: Integers) -> Integers:
    """For each start, how many of the places precede it. Both are sorted."""
    return np.bincount(np.searchsorted(starts, places), minlength=len(starts) + 1)[:-1].cumsum()


def _quoted(text: NDArray[np.uint8], breaks: Mask) -> Mask:
    """Which bytes are inside double quotes. An open quote ends with its line."""
    quotes = np.cumsum(text == ord('"'), dtype=np.int32)
    return (quotes - np.maximum.accumulate(quotes * breaks)) % 2 == 1


def _join_cells(words: Fields) -> Fields:
    """Make one field of the words that share a cell."""
    opens = (np.diff(words.lines, prepend=0) != 0) | (np.diff(words.columns, prepend=-1) != 0)
    return words if opens.all() else replace(words[opens], ends=words.ends[np.roll(opens, -1)])


def _unquote(fields: Fields) -> Fields:
    quoted = fields.starting_with('"') & (fields.text[fields.ends - 1] == ord('"'))
    bare = replace(fields, starts=fields.starts + quoted, ends=fields.ends - quoted)
    return bare[bare.ends > bare.starts]
