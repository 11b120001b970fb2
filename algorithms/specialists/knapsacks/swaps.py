"""All swaps between the packed and the unpacked items of a core, weighed in 16-bit lanes.

A packing's violation is the weighted sum of what it lacks: room in each knapsack, and profit for a
new best. The profit is one more row, in which an item weighs what it earns less than the richest.
A last row, which is always overfull, does the same with the reduced profits, and so pulls the
packing towards the optimum of the linear programme.

Rounding blurs only the choice of a swap, since `Packing` keeps the exact sums.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.specialists.knapsacks.packing import Packing
from problems.kernels.lanes import (
    BLOCK,
    Lanes,
    get_lanes,
    lane_array,
    lowest_lane,
    maximum,
    minimum,
    padded,
    same_lanes,
    set_lanes,
    to_bits,
)
from problems.kernels.words import item_at, nth_one

NOTHING = -1
"""In place of an item. A swap with it only adds, or only drops."""
PROFIT_ROW, PULL_ROW = -2, -1

_BARRED = 2**15 - 1
_HEAVIEST = 2**14 - 1
"""The most that an item weighs in all rows together, so that no change overflows a lane."""
_AT_ONCE = 4
_VISITED_BITS = 20


@compiled
class Swaps(NamedTuple):
    inside: NDArray[np.int64]
    outside: NDArray[np.int64]
    importance: NDArray[np.float64]
    """Of a unit of each row."""
    scales: NDArray[np.float64]
    reduced_profits: NDArray[np.float64]
    leaving: NDArray[np.int16]
    """The scaled weights of each item inside."""
    leaving_totals: NDArray[np.int64]
    entering: NDArray[np.int16]
    """Those of the items outside: for each block of them, row after row."""
    overflow: NDArray[np.int16]
    """For one such block, the weights less the slack."""
    slack: NDArray[np.int16]
    floors: NDArray[np.int16]
    """Bars the lanes that hold no item."""
    changes: NDArray[np.int16]
    """To the violation: for each block outside, and each item inside, a block."""
    lowest: NDArray[np.int16]
    """Of each block of changes."""
    codes: NDArray[np.int64]
    """Random, per item. A packing's hash is the exclusive or of those flipped since the start."""
    visited: NDArray[np.uint8]
    state: Scalars

    def begin(self, run: Run, packing: Packing, insiders: int, outsiders: int) -> None:
        """Start a walk, once the caller has listed this many items in `inside` and `outside`."""
        self.state.insiders, self.state.outsiders = insiders, outsiders
        self._scale(packing)
        for place in range(insiders):
            self._seat_inside(packing, place, self.inside[place])
            self.codes[self.inside[place]] = run.random.below(1 << _VISITED_BITS)
        for place in range(outsiders):
            self._seat_outside(packing, place, self.outside[place])
            self.codes[self.outside[place]] = run.random.below(1 << _VISITED_BITS)
        for place in range(len(self.floors)):
            self.floors[place] = -_BARRED if place < outsiders else _BARRED
        self.codes[NOTHING] = self.state.hash = 0
        self.lowest.fill(_BARRED)
        self.visited.fill(0)
        self._visit(0)

    def weigh(self, packing: Packing, wanted_profit: int) -> None:
        rows, insiders = len(self.scales), self.state.insiders
        violation = self._measure_slack(packing, wanted_profit)
        for block in range((self.state.outsiders + BLOCK - 1) // BLOCK):
            for row in range(rows):
                weights = get_lanes(self.entering, (block * rows + row) * BLOCK, BLOCK)
                set_lanes(self.overflow, row * BLOCK, weights - item_at(self.slack, row))
            floors = get_lanes(self.floors, block * BLOCK, BLOCK)
            for first in range(0, insiders, _AT_ONCE):
                # max(in - out - slack, 0) is max(in - slack, out) - out. Sums may wrap on the way.
                a = b = c = d = same_lanes(self.changes, -violation, BLOCK)
                for row in range(rows):
                    overflow = get_lanes(self.overflow, row * BLOCK, BLOCK)
                    start = first * rows + row
                    a = a + maximum(overflow, item_at(self.leaving, start))
                    b = b + maximum(overflow, item_at(self.leaving, start + rows))
                    c = c + maximum(overflow, item_at(self.leaving, start + 2 * rows))
                    d = d + maximum(overflow, item_at(self.leaving, start + 3 * rows))
                self._keep(block, first, a, floors)
                self._keep(block, first + 1, b, floors)
                self._keep(block, first + 2, c, floors)
                self._keep(block, first + 3, d, floors)

    def make_best_unvisited(self, packing: Packing) -> bool:
        """After `weigh`, make the best swap to an unvisited packing. False if there is none."""
        insiders = self.state.insiders
        blocks = (self.state.outsiders + BLOCK - 1) // BLOCK * insiders
        while True:
            lows = get_lanes(self.lowest, 0, BLOCK)
            for start in range(BLOCK, blocks, BLOCK):
                lows = minimum(lows, get_lanes(self.lowest, start, BLOCK))
            change = lowest_lane(lows)
            if change == _BARRED:
                return False
            block = _find(self.lowest, 0, change)
            swap = _find(self.changes, block * BLOCK, change)
            here, there = block % insiders, block // insiders * BLOCK + swap % BLOCK
            dropped, added = self.inside[here], self.outside[there]
            if self._visit(self.state.hash ^ self.codes[dropped] ^ self.codes[added]):
                break
            self.changes[swap] = _BARRED
            self.lowest[block] = lowest_lane(get_lanes(self.changes, block * BLOCK, BLOCK))
        for item in (dropped, added):
            if item != NOTHING:
                packing.flip(item)
        for row in range(len(self.scales)):
            one, other = here * len(self.scales) + row, self._entering_at(there, row)
            self.leaving_totals[here] += item_at(self.entering, other) - item_at(self.leaving, one)
            self.leaving[one], self.entering[other] = self.entering[other], self.leaving[one]
        self.inside[here], self.outside[there] = added, dropped
        return True

    def _keep(self, block: int, place: int, sums: Lanes, floors: Lanes) -> None:
        if place < self.state.insiders:
            changes = maximum(sums - item_at(self.leaving_totals, place), floors)
            index = block * self.state.insiders + place
            set_lanes(self.changes, index * BLOCK, changes)
            self.lowest[index] = lowest_lane(changes)

    def _visit(self, code: int) -> bool:
        bit = 1 << (code & 7)
        if self.visited[code >> 3] & bit:
            return False
        self.visited[code >> 3] |= bit
        self.state.hash = code
        return True

    def _measure_slack(self, packing: Packing, wanted_profit: int) -> int:
        """Set each row's scaled slack, and return the violation, modulo what a lane holds."""
        violation, m = 0, len(packing.slack)
        for row in range(m + 1):
            exact = packing.slack[row] if row < m else packing.state.profit - wanted_profit
            slack = int(min(max(exact * self.scales[row], -_HEAVIEST), _HEAVIEST))
            self.slack[row] = slack
            violation -= min(slack, 0)
        self.slack[m + 1] = -_HEAVIEST
        violation += _HEAVIEST
        return ((violation + _BARRED) & 0xFFFF) - _BARRED

    def _scale(self, packing: Packing) -> None:
        self.state.richest, heaviest = 1, 0.0
        for place in range(self.state.insiders + self.state.outsiders):
            beyond = place - self.state.insiders
            item = self.inside[place] if beyond < 0 else self.outside[beyond]
            if item != NOTHING:
                self.state.richest = max(self.state.richest, packing.profits[item])
                heaviest = max(heaviest, packing.cost(item, self.importance[:PROFIT_ROW]))
        per_profit = self.importance[PROFIT_ROW] + 2 * self.importance[PULL_ROW]
        heaviest += per_profit * self.state.richest
        for row in range(len(self.scales)):
            self.scales[row] = self.importance[row] * _HEAVIEST / heaviest

    def _scaled(self, packing: Packing, item: int, row: int) -> int:
        m, richest = len(packing.slack), float(self.state.richest)
        if item == NOTHING:
            weight = 0.0 if row < m else richest
        elif row < m:
            weight = float(packing.weights[item, row])
        elif row == m:
            weight = richest - packing.profits[item]
        else:
            weight = richest - min(max(self.reduced_profits[item], -richest), richest)
        return int(weight * self.scales[row])

    def _seat_inside(self, packing: Packing, place: int, item: int) -> None:
        self.leaving_totals[place] = 0
        for row in range(len(self.scales)):
            weight = self._scaled(packing, item, row)
            self.leaving[place * len(self.scales) + row] = weight
            self.leaving_totals[place] += weight

    def _seat_outside(self, packing: Packing, place: int, item: int) -> None:
        for row in range(len(self.scales)):
            self.entering[self._entering_at(place, row)] = self._scaled(packing, item, row)

    def _entering_at(self, place: int, row: int) -> int:
        return (place // BLOCK * len(self.scales) + row) * BLOCK + place % BLOCK


@compiled
def _find(values: NDArray[np.int16], start: int, value: int) -> int:
    while True:
        matches = to_bits(get_lanes(values, start, BLOCK) == value)
        if matches:
            return start + nth_one(matches, 0)
        start += BLOCK


def new_swaps(packing: Packing, reduced_profits: NDArray[np.float64], side: int) -> Swaps:
    """`Swaps` for cores of at most `side` items inside, and as many outside."""
    n, m = packing.weights.shape
    side, rows = padded(side), m + 2
    return Swaps(
        inside=np.zeros(side, np.int64),
        outside=np.zeros(side, np.int64),
        importance=np.zeros(rows),
        reduced_profits=reduced_profits,
        scales=np.zeros(rows),
        leaving=lane_array(side * rows, np.int16),
        leaving_totals=np.zeros(side, np.int64),
        entering=lane_array(side * rows, np.int16),
        overflow=lane_array(rows * BLOCK, np.int16),
        slack=lane_array(rows, np.int16),
        floors=lane_array(side, np.int16),
        changes=lane_array(side * side, np.int16),
        lowest=lane_array(side * side // BLOCK, np.int16),
        codes=np.zeros(n + 1, np.int64),
        visited=np.zeros(1 << (_VISITED_BITS - 3), np.uint8),
        state=Scalars(insiders=0, outsiders=0, richest=0, hash=0),
    )
