"""The states of a dynamic programme for one knapsack: packings that no lighter one outearns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.specialists.knapsacks.packing import Packing
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import item_at, mask_of

_FIELDS, _PROFIT, _TRAIL = 3, 1, 2
"""A state is its slack, its profit and its trail."""
_STAGES_PER_TRAIL = 32
_ARCHIVED_LISTS = 8
_SENTINEL = -(2**62) - 1
"""Less slack than any packing has."""
_ROUNDING_MARGIN = 1e-14
"""Outweighs the rounding of a bound, and of the ratios by which the items were sorted."""


@compiled
class States(NamedTuple):
    """A list of states: each the packing that `begin` saw, with some branched items flipped.

    A trail has a bit for each recent stage, and above those the archive's place for earlier ones.
    """

    lists: NDArray[np.int64]
    """Two, written in turn. Slack falls along a list and profit rises."""
    archive: NDArray[np.int64]
    branched: NDArray[np.int64]
    """The item of each stage."""
    state: Scalars

    def begin(self, packing: Packing, width: int, offset: int) -> None:
        """Start with the packing as the only state.

        Longer lists than `width` are thinned, on a grid of weights that the offset shifts.
        """
        self.state.width, self.state.offset = width, offset
        self.state.stages = self.state.archived = self.state.coarseness = 0
        self.state.size, self.state.exact = 1, True
        _write(self.lists[0], 0, packing.slack[0], packing.state.profit, 0)

    def branch(self, run: Run, packing: Packing, item: int, gain: float, loss: float) -> None:
        """Merge the list with a copy in which the item is flipped, and drop what is hopeless.

        Later stages earn at most `gain` for a unit of slack, and pay at least `loss` to free one.
        """
        stage, size = self.state.stages, self.state.size
        old, new = self.lists[stage & 1], self.lists[~stage & 1]
        sign = -1 if packing.chosen[item] else 1
        weight, profit = sign * packing.weights[item, 0], sign * packing.profits[item]
        bit = 1 << stage % _STAGES_PER_TRAIL
        best, best_trail = -run.best_utility(), -1
        old[size * _FIELDS] = _SENTINEL
        kept = plain = flipped = 0
        richest, last_slack = -1, _SENTINEL
        for merged in range(2 * size):
            flips = mask_of(item_at(old, flipped) - weight > item_at(old, plain))
            source = plain ^ ((plain ^ flipped) & flips)
            plain, flipped = plain + (_FIELDS & ~flips), flipped + (_FIELDS & flips)
            slack = item_at(old, source) - (weight & flips)
            earned = item_at(old, source + _PROFIT) + (profit & flips)
            trail = item_at(old, source + _TRAIL) | (bit & flips)
            if rarely((earned > best) & (slack >= 0)):
                best, best_trail = earned, trail
            if earned > richest:
                richest = earned
                if can_gain(earned - best, slack, gain, loss):
                    kept += int(slack != last_slack)
                    last_slack = slack
                    _write(new, kept - 1, slack, earned, trail)
            if rarely(merged & 0xFFF == 0xFFF):
                run.spend(0x1000)
                if run.over():
                    break
        run.spend(2 * size & 0xFFF)
        self.branched[stage] = item
        self.state.stages, self.state.size = stage + 1, kept
        if best_trail >= 0:
            self._follow(packing, best_trail)
            packing.offer(run)
            self._follow(packing, best_trail)
        self._thin(self.state.width)
        if self.state.stages % _STAGES_PER_TRAIL == 0:
            self._archive_trails()

    def _follow(self, packing: Packing, trail: int) -> None:
        for stage in range(self.state.stages - 1, -1, -1):
            if trail >> stage % _STAGES_PER_TRAIL & 1:
                packing.flip(self.branched[stage])
            if stage > 0 and stage % _STAGES_PER_TRAIL == 0:
                trail = self.archive[trail >> _STAGES_PER_TRAIL]

    def _archive_trails(self) -> None:
        self._thin((len(self.archive) - self.state.archived) // 2)
        states = self.lists[self.state.stages & 1]
        for place in range(self.state.size):
            self.archive[self.state.archived] = states[place * _FIELDS + _TRAIL]
            states[place * _FIELDS + _TRAIL] = self.state.archived << _STAGES_PER_TRAIL
            self.state.archived += 1

    def _thin(self, most: int) -> None:
        """Keep the richest state in each cell of a grid that is just coarse enough."""
        states, offset = self.lists[self.state.stages & 1], self.state.offset
        shift = max(self.state.coarseness - 1, 1)
        while self.state.size > most:
            self.state.exact, self.state.coarseness = False, shift
            kept, last_cell = 0, _SENTINEL
            for place in range(self.state.size if shift < 63 else 0):
                start = place * _FIELDS
                slack, profit = item_at(states, start), item_at(states, start + _PROFIT)
                cell = (slack + offset) >> shift
                kept += int(cell != last_cell)
                last_cell = cell
                _write(states, kept - 1, slack, profit, item_at(states, start + _TRAIL))
            self.state.size = kept
            shift += 1


@compiled
def _write(states: NDArray[np.int64], place: int, slack: int, profit: int, trail: int) -> None:
    start = place * _FIELDS & 0xFFFFFFFF
    states[start], states[start + _PROFIT], states[start + _TRAIL] = slack, profit, trail


@compiled
def can_gain(lead: int, slack: int, gain: float, loss: float) -> bool:
    """Whether a packing that earns `lead` more than the best could be made to fit and beat it."""
    rate = gain * (1 + _ROUNDING_MARGIN) if slack >= 0 else loss * (1 - _ROUNDING_MARGIN)
    return slack * rate >= 1 - lead


def new_states(packing: Packing, most: int) -> States:
    n = len(packing.chosen)
    longest = min(most, 2 ** min(n, 62), int(packing.weights.sum()) + 1)
    archived = min(_ARCHIVED_LISTS * most, 2 * longest * (n // _STAGES_PER_TRAIL + 1))
    counts = dict.fromkeys(["width", "offset", "stages", "archived", "coarseness", "size"], 0)
    return States(
        lists=np.zeros((2, (2 * longest + 1) * _FIELDS), np.int64),
        archive=np.zeros(archived, np.int64),
        branched=np.zeros(n, np.int64),
        state=Scalars(**counts, exact=True),
    )
