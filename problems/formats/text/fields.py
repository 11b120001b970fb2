"""Text split into fields and parsed with whole-array operations, each field knowing its line."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import MOST_DIGITS
from problems.formats.text.messages import FormatError, decode, quote

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Cells = dict[int, str]
"""A line's cells that are not empty, by column."""

_EACH_BYTE = 0x0101010101010101
_PADDING = 24  # Three words, which cover MOST_DIGITS.
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)


@dataclass(frozen=True, eq=False)
class Fields:
    """The words or cells of a block of text. Index with a mask to select some.

    Field i is `text[starts[i]:ends[i]]`, and is never empty.
    """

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
        if isinstance(chosen, np.ndarray) and chosen.dtype == np.bool_:
            count = np.count_nonzero(chosen)
            chosen = slice(count) if chosen[:count].all() else np.flatnonzero(chosen)
        arrays = (self.starts, self.ends, self.lines, self.columns)
        return type(self)(self.path, self.text, *(array[chosen] for array in arrays))

    @cached_property
    def initials(self) -> NDArray[np.uint8]:
        return self.text.take(self.starts)

    @cached_property
    def rows(self) -> Integers:
        """The index of each line's first field."""
        opens = np.ones(len(self), np.bool_)
        np.not_equal(self.lines[1:], self.lines[:-1], out=opens[1:])
        return np.flatnonzero(opens)

    @cached_property
    def widths(self) -> Integers:
        """The number of fields in each of the `rows`."""
        return np.diff(self.rows, append=len(self))

    def word(self, index: int) -> str:
        return decode(self.text[self.starts[index] : self.ends[index]].tobytes())

    def cells(self) -> dict[int, Cells]:
        """The words of each line that has any, by the line's number."""
        rows: dict[int, Cells] = {}
        text, arrays = self.text.tobytes(), (self.lines, self.columns, self.starts, self.ends)
        for line, column, start, end in zip(*(array.tolist() for array in arrays), strict=True):
            rows.setdefault(line, {})[column] = decode(text[start:end])
        return rows

    def starting_with(self, characters: str) -> Mask:
        found = np.zeros(len(self), np.bool_)
        for character in characters.encode():
            found |= self.initials == character
        return found

    def cut_at(self, marks: Mask) -> Self:
        """Without each marked field and the rest of its line."""
        if not marks.any():
            return self
        return self[np.maximum.accumulate(np.where(marks, self.lines, 0)) != self.lines]

    def without_comments(self, characters: str) -> Self:
        """Drop comments, which start with one of the characters and end with their line.

        Inside a line, a letter must stand alone to start one.
        """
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
        lengths = self.ends - self.starts
        if not (signed := self.starting_with("+-")).any():
            return _parse_digits(self.text, self.ends, lengths)
        values, valid = _parse_digits(self.text, self.ends, lengths - signed)
        values *= 1 - 2 * self.starting_with("-").view(np.int8)
        return values, valid

    def integers(self, what: str = "a whole number") -> Integers:
        values, valid = self.try_integers()
        if not valid.all():
            too_long = len(self.word(int(valid.argmin()))) > MOST_DIGITS
            limit = f" of at most {MOST_DIGITS} digits" if too_long else ""
            self.refuse(~valid, f"expected {what}{limit}, found {{}}.")
        return values

    def reals(self, what: str = "a number") -> NDArray[np.float64]:
        whole, valid = self.try_integers()
        values = whole.astype(np.float64)
        for index in np.flatnonzero(~valid).tolist():
            try:
                values[index] = float(self.word(index))
            except ValueError:
                values[index] = np.nan
        self.refuse(~np.isfinite(values), f"expected {what}, found {{}}.")
        return values

    def indices(self, what: str, n: int, lowest: int = 1) -> NDArray[np.int32]:
        """Parse ids from `lowest` to n, and return them counted from 0."""
        ids = self.integers(f"a {what} number")
        cause = f"{what} {{}} is out of range: the header allows {lowest} to {n}."
        self.refuse((ids < lowest) | (ids > n), cause)
        return (ids - lowest).astype(np.int32)


def split(path: Path, block: bytes, first_line: int, delimiter: str | None) -> Fields:
    """Split a block of whole lines into fields. `Source.blocks` explains the delimiter."""
    text = np.frombuffer(b"\n" + block + b"\n", np.uint8)
    has_cells = delimiter not in (None, " ")
    has_quotes = delimiter is not None and b'"' in block
    is_gap = (text == ord(" ")) | (text - np.uint8(ord("\t")) <= ord("\r") - ord("\t"))
    if delimiter and has_cells:
        is_gap |= text == ord(delimiter)
    if has_quotes:
        is_gap &= ~_quoted(text)
    # A word, perhaps an empty one, lies between each gap and the next.
    gaps = np.flatnonzero(is_gap)
    starts, ends, before = gaps[:-1] + 1, gaps[1:], text.take(gaps[:-1])
    filled, opens_line = ends > starts, before == ord("\n")
    if delimiter and has_cells:
        places = (before == ord(delimiter)).cumsum()
    else:
        places = np.arange(len(starts)) if filled[:-1].all() else filled.cumsum() - filled
    lines, columns = _lines_and_columns(opens_line, places, first_line)
    fields = Fields(path, text, starts, ends, lines, columns)[filled]
    fields = _join_cells(fields) if has_cells else fields
    return _unquote(fields) if has_quotes else fields


def _lines_and_columns(opens_line: Mask, places: Integers, first: int) -> tuple[Integers, Integers]:
    openers = np.flatnonzero(opens_line)
    lines = opens_line.astype(np.int64)
    lines[0] = 0
    lines.cumsum(out=lines)
    places -= places.take(openers).take(lines)
    lines += first
    return lines, places


def _quoted(text: NDArray[np.uint8]) -> Mask:
    """Which bytes are inside double quotes. An open quote ends with its line."""
    quotes = np.cumsum(text == ord('"'), dtype=np.int32)
    return (quotes - np.maximum.accumulate(quotes * (text == ord("\n")))) & 1 == 1


def _join_cells(words: Fields) -> Fields:
    """Make one field of the words that share a cell."""
    opens = np.ones(len(words), np.bool_)
    opens[1:] = (words.lines[1:] != words.lines[:-1]) | (words.columns[1:] != words.columns[:-1])
    return words if opens.all() else replace(words[opens], ends=words.ends[np.roll(opens, -1)])


def _unquote(fields: Fields) -> Fields:
    quoted = fields.starting_with('"') & (fields.text[fields.ends - 1] == ord('"'))
    bare = replace(fields, starts=fields.starts + quoted, ends=fields.ends - quoted)
    return bare[bare.ends > bare.starts]


def _parse_digits(
    text: NDArray[np.uint8], ends: Integers, lengths: Integers
) -> tuple[Integers, Mask]:
    """The number in each `text[end - length:end]`, and whether that is 1 to 18 digits.

    Eight digits are parsed at a time, in a 64-bit word.
    """
    padded = np.concatenate([np.zeros(_PADDING, np.uint8), text])
    overlapping = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    values = np.zeros(len(ends), np.uint64)
    valid = (lengths > 0) & (lengths <= MOST_DIGITS)
    for done in range(0, min(int(lengths.max(initial=0)), MOST_DIGITS), 8):
        words = overlapping[_PADDING - 8 - done :][ends]
        words ^= ord("0") * _EACH_BYTE
        words &= _LAST_BYTES.take(lengths - done, mode="clip")
        # Adding 0x76 sets a byte's top bit if it is above 9.
        valid &= (words | (words + 0x76 * _EACH_BYTE)) & (0x80 * _EACH_BYTE) == 0
        values += _eight_digits(words) * 10**done
    return values.view(np.int64), valid


def _eight_digits(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Join neighbouring bytes to pairs of digits, these to fours, and these to eights."""
    for digits, kept in ((1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF)):
        words *= (10**digits << 8 * digits) + 1
        words >>= 8 * digits
        words &= kept
    return words
