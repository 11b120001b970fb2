"""A run of non-negative decimal numbers, kept exact, in which line breaks mean nothing."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import LARGEST_TOTAL, MOST_DIGITS
from problems.formats.text.fields import Fields, Integers
from problems.formats.text.source import Line, Source

COMMENTS = "#%/"
NUMBER = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][+-]?[0-9]{1,3})?")


@dataclass(frozen=True, eq=False)
class Decimals:
    """A file's numbers, exact and with their lines. Index with a slice to select some.

    Number i is `digits[i] / 10 ** places[i]`.
    """

    source: Source
    digits: Integers
    places: NDArray[np.int8]
    lines: NDArray[np.int32]

    @classmethod
    def read(cls, source: Source, after: Line | None = None, end: int | None = None) -> Self:
        parts = [(np.empty(0, np.int64), np.empty(0, np.int8), np.empty(0, np.int32))]
        for block in source.blocks(after, end):
            fields = block.without_comments(COMMENTS)
            rulers = fields.starting_with("+") & (fields.text[fields.ends - 1] == ord("+"))
            fields = fields.cut_at(rulers)
            parts.append((*_parse(fields), fields.lines.astype(np.int32)))
        digits, places, lines = map(np.concatenate, zip(*parts, strict=True))
        return cls(source, digits, places, lines)

    def __len__(self) -> int:
        return len(self.digits)

    def __getitem__(self, part: slice | Integers) -> Self:
        digits, places, lines = self.digits[part], self.places[part], self.lines[part]
        return replace(self, digits=digits, places=places, lines=lines)

    def value(self, index: int) -> int | float:
        digits, places = int(self.digits[index]), int(self.places[index])
        return digits / 10**places if places else digits

    def count(self, index: int, what: str, most: int) -> int:
        line = int(self.lines[index])
        return self.source.count(line, str(self.value(index)), what, most, least=1)

    def scaled(self, places: int, what: str) -> Integers:
        """The numbers times `10 ** places`, rounded down."""
        shifts = places - self.places.astype(np.int64)
        if (self.digits * 10.0**shifts).sum() > LARGEST_TOTAL:
            cause = (
                f"with {places} decimal places, the {what} add up to more than 2^53, which is the "
                "limit for exact sums. Round them, or use a larger unit."
            )
            raise self.source.error(int(self.lines[0]), cause)
        return self.digits * 10 ** shifts.clip(min=0) // 10 ** (-shifts).clip(min=0)


def _parse(fields: Fields) -> tuple[Integers, NDArray[np.int8]]:
    digits, whole = fields.try_integers()
    places = np.zeros(len(fields), np.int8)
    for index in np.flatnonzero(~whole).tolist():
        exact = exact_decimal(fields.word(index))
        if exact is None:
            hint = " Write decimals with a point." if "," in fields.word(index) else ""
            cause = f"expected a number of at most {MOST_DIGITS} digits, found {{}}.{hint}"
            fields.refuse(np.arange(len(fields)) == index, cause)
        else:
            digits[index], places[index] = exact
    fields.refuse(digits < 0, "{} is negative, which no number in this format may be.")
    return digits, places


def exact_decimal(word: str) -> tuple[int, int] | None:
    """A number's digits, and how many follow the point. None if it is none, or too long."""
    if len(word) > 2 * MOST_DIGITS or not NUMBER.fullmatch(word):
        return None
    whole, _, fraction = (f"{Decimal(word):f}" if "e" in word.lower() else word).partition(".")
    fraction = fraction.rstrip("0")
    digits = int(whole + fraction + "0") // 10  # The 0 stands in where ".0" leaves no digit.
    fits = abs(digits) < 10**MOST_DIGITS and len(fraction) <= MOST_DIGITS
    return (digits, len(fraction)) if fits else None
