"""Text split into fields and parsed with whole-array operations, each field knowing its line."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import MOST_DIGITS
from problems.formats.text.digits import parse_digits
from problems.formats.text.messages import FormatError, decode, quote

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
        lengths = self.ends - self.starts
        if not (signed := self.starting_with("+-")).any():
            return parse_digits(self.text, self.ends, lengths)
        values, valid = parse_digits(self.text, self.ends, lengths - signed)
        values *= 1 - 2 * self.starting_with("-").view(np.int8)
        return values, valid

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
