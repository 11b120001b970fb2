"""OR-Library's two layouts of a set system: `ROWS COLUMNS`, then counted lists."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from problems.data.limits import MOST_ELEMENTS
from problems.data.set_system import SetSystem, uncovered_notes
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import COMMENTS, Decimals
from problems.formats.text.fields import Integers
from problems.formats.text.source import Source
from problems.instance import Instance


def _read_scp(source: Source) -> list[Instance]:
    """`scp*` files: the sizes, all costs, then for each row a count and its columns."""
    lists = SetLists.read(source)
    heads = lists.heads(2 + lists.columns, lists.rows, "rows", gap=0)
    rows, columns = lists.members(heads, "column", lists.columns)
    return [lists.instance(np.arange(2, 2 + lists.columns), rows, columns)]


def _read_spp(source: Source) -> list[Instance]:
    """`spp*` and `rail*`: the sizes, then for each column a cost, a count and its rows."""
    lists = SetLists.read(source)
    heads = lists.heads(2, lists.columns, "columns", gap=1)
    columns, rows = lists.members(heads, "row", lists.rows)
    return [lists.instance(heads - 1, rows, columns)]


def _recognise(source: Source) -> Match:
    """Two numbers, and then not only pairs, which would be edges."""
    lines = [line.words for line in source.head(20, COMMENTS)]
    opens = bool(lines) and len(lines[0]) == 2 and all(map(str.isdecimal, lines[0]))
    return Match.POSSIBLE if opens and any(len(words) != 2 for words in lines) else Match.NO


@dataclass(frozen=True)
class SetLists:
    """The numbers of a set system's file, read as lists that each start with their length."""

    numbers: Decimals
    rows: int
    columns: int

    @classmethod
    def read(cls, source: Source) -> Self:
        numbers = Decimals.read(source)
        if len(numbers) < 2:
            raise source.error(source.last_line, "the file ends before `ROWS COLUMNS`.")
        rows = numbers.count(0, "rows", MOST_ELEMENTS)
        return cls(numbers, rows, numbers.count(1, "columns", MOST_ELEMENTS))

    def heads(self, start: int, count: int, what: str, gap: int) -> Integers:
        """Where each list states its length. `gap` other numbers come before each."""
        digits, source = self.numbers.digits, self.numbers.source
        heads: list[int] = []
        position = start
        while len(heads) < count:
            position += gap
            if position >= len(digits) or position + digits.item(position) >= len(digits):
                raise source.miscount(int(self.numbers.lines[0]), what, count, len(heads))
            heads.append(position)
            position += 1 + digits.item(position)
        if position < len(digits):
            cause = f"numbers are left over after the header's {count:,} {what}. Correct it."
            raise source.error(int(self.numbers.lines[position]), cause)
        return np.array(heads)

    def members(self, heads: Integers, what: str, most: int) -> tuple[Integers, Integers]:
        """For every entry, its list and what it names, both from 0."""
        lengths = self.numbers.digits[heads]
        owners = np.arange(len(heads)).repeat(lengths)
        places = np.arange(len(owners)) + (heads + 1 - (lengths.cumsum() - lengths))[owners]
        ids = self.numbers.digits[places]
        if (strays := places[(ids < 1) | (ids > most)]).size:
            stray = self.numbers.value(strays[0])
            cause = f"{what} {stray} is out of range: the header allows 1 to {most}."
            raise self.numbers.source.error(int(self.numbers.lines[strays[0]]), cause)
        return owners, ids - 1

    def instance(self, cost_places: Integers, rows: Integers, columns: Integers) -> Instance:
        numbers = self.numbers
        if (odd := np.setdiff1d(np.flatnonzero(numbers.places), cost_places)).size:
            cause = f"{numbers.value(odd[0])} is no whole number, and does not stand for a cost."
            raise numbers.source.error(int(numbers.lines[odd[0]]), cause)
        costs = numbers[cost_places]
        places = int(costs.places.max())
        whole = costs.scaled(places, "costs") if places else costs.digits
        sets = SetSystem.from_pairs(self.rows, whole, rows, columns).in_units_of(10**places)
        return Instance(numbers.source.name, sets, notes=uncovered_notes(sets))


SCP = Reader("scp", SetSystem, (".scp",), _recognise, _read_scp)
SPP = Reader("spp", SetSystem, (".spp",), _recognise, _read_spp)
