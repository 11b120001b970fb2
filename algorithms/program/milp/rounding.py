"""Rows that HiGHS can take without error.

Its tolerances would hide whole units of a large coefficient. So it gets such a row divided and
rounded outwards, which loses no answer, and a cut for each answer that breaks the true row.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.rules import NO_LIMIT, Integers, Rules

Bits = NDArray[np.bool_]
_COARSE = 10**6
_ROUNDED_TO = 10**5


def rounded_outwards(rows: Rules) -> Rules:
    """Rows with small coefficients, which every answer to these keeps."""
    is_coarse = np.bincount(rows.row_of_entry, abs(rows.values) > _COARSE, len(rows)) > 0
    coarse = np.flatnonzero(is_coarse).tolist()
    sides = [side.divided() for row in coarse for side in _sides(rows, row)]
    return rows.only(~is_coarse) + _as_rules(rows.n, sides) if coarse else rows


def cover_cuts(rows: Rules, values: Bits) -> Rules:
    """Rows that the values break, and that every answer to these keeps."""
    sides = (side for row in rows.broken_by(values) for side in _sides(rows, row))
    return _as_rules(rows.n, [cut for side in sides for cut in side.cuts(values)])


class _AtLeast(NamedTuple):
    """The variables that have their wanted values must weigh `degree` or more."""

    columns: Integers
    wanted: Bits
    weights: Integers
    degree: int

    def divided(self) -> "_AtLeast":
        divisor = -(-int(self.weights.max()) // _ROUNDED_TO)
        return self._replace(weights=-(-self.weights // divisor), degree=-(-self.degree // divisor))

    def cuts(self, values: Bits) -> list["_AtLeast"]:
        """An extended cover inequality that the values break, if they break this one."""
        is_met = values[self.columns] == self.wanted
        if (lack := self.degree - self.weights[is_met].sum()) <= 0:
            return []
        missed = np.flatnonzero(~is_met)[np.argsort(self.weights[~is_met], kind="stable")]
        cover = missed[self.weights[missed].cumsum() >= lack]
        is_in = self.weights >= self.weights[cover].max(initial=0)
        is_in[cover] = True
        ones = np.ones(is_in.sum(), np.int64)
        return [_AtLeast(self.columns[is_in], self.wanted[is_in], ones, len(ones) - len(cover) + 1)]


def _sides(rows: Rules, row: int) -> list[_AtLeast]:
    span = slice(*rows.starts[row : row + 2])
    columns, values = rows.columns[span], rows.values[span]
    sides = []
    for signed, least in ((values, rows.lower[row]), (-values, -rows.upper[row])):
        if (degree := int(least - signed[signed < 0].sum())) > 0:
            sides.append(_AtLeast(columns, signed > 0, abs(signed).clip(max=degree), degree))
    return sides


def _as_rules(n: int, sides: list[_AtLeast]) -> Rules:
    if not sides:
        return Rules.none(n)
    values = [np.where(side.wanted, side.weights, -side.weights) for side in sides]
    lower = np.array([side.degree - side.weights[~side.wanted].sum() for side in sides])
    starts = np.cumsum([0, *map(len, values)])
    entries = np.concatenate([side.columns for side in sides]), np.concatenate(values)
    return Rules(n, starts, *entries, lower, np.full(len(sides), NO_LIMIT))
