"""OR-Library's two layouts of a set system: `ROWS COLUMNS`, then counted lists."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from problems.data.limits import MOST_ELEMENTS
from problems.data.set_system import SetSystem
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
    return [lists.instance(lists.numbers.digits[2 : 2 + lists.columns], rows, columns)]


def _read_spp(source: Source) -> list[Instance]:
    """`spp*` and `rail*`: the sizes, then for each column a cost, a count and its rows."""
    lists = SetLists.read(source)
    heads = lists.heads(2, lists.columns, "columns", gap=1)
    columns, rows = lists.members(heads, "row", lists.rows)
    return [lists.instance(lists.numbers.digits[heads - 1], rows, columns)]


def _recognise(source: Source) -> Match:
    """Two numbers, and then not only pairs, which would be edges."""
    lines = [line.words for line in source.head(20, COMMENTS)]
    opens = bool(lines) and len(lines[0]) == 2 and all(map(str.isdecimal, lines[0]))
    return Match.POSSIBLE if opens and any(len(words) != 2 for words in lines) else Match.NO


@dataclass(frozen=True)
class SetLists:
    numbers: Decimals
    rows: int
    columns: int

    @classmethod
    def read(cls, source: Source) -> Self:
        numbers = Decimals.read(source)
        if len(numbers) < 2:
            raise source.error(source.last_line, "the file ends before `ROWS COLUMNS`.")
        if (fractions := np.flatnonzero(numbers.places)).size:
            cause = f"{numbers.value(fractions[0])} is no whole number. Scale the costs up."
            raise source.error(int(numbers.lines[fractions[0]]), cause)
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

    def instance(self, costs: Integers, rows: Integers, columns: Integers) -> Instance:
        sets = SetSystem.from_pairs(self.rows, costs, rows, columns)
        notes: tuple[str, ...] = ()
        if (bare := np.flatnonzero(np.bincount(rows, minlength=self.rows) == 0)).size:
            notes = (f"No subset is feasible, because no column covers row {bare[0] + 1}.",)
        return Instance(self.numbers.source.name, sets, notes=notes)


SCP = Reader("scp", SetSystem, (".scp",), _recognise, _read_scp)
SPP = Reader("spp", SetSystem, (".spp",), _recognise, _read_spp)
