"""A subset with its objective's table and its rules' prices, and the best move from it."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.run.random_stream import RandomStream
from algorithms.specialists.swaps.prices import Prices, new_prices
from problems.constraints.space import Space
from problems.data.rules import Reals, Rules
from problems.kernels.compiled import Scalars, compiled
from problems.problem import Subset

NONE = -1
FOREVER = 2**62


@compiled
class BestMove(NamedTuple):
    """The `leaver` and the `comer` with the lowest `score`. Either may be `NONE`."""

    state: Scalars

    def forget(self) -> None:
        self.state.leaver, self.state.comer, self.state.score = NONE, NONE, 1e300

    def offer(self, random: RandomStream, leaver: int, comer: int, score: float) -> None:
        if score <= self.state.score:
            self.state.ties = self.state.ties + 1 if score == self.state.score else 1
            if self.state.ties == 1 or random.below(self.state.ties) == 0:
                self.state.leaver, self.state.comer, self.state.score = leaver, comer, score

    def offer_all(self, random: RandomStream, leaver: int, own: float, scores: Reals) -> None:
        for start in range(0, len(scores), 64):
            block, hits, bar = scores[start : start + 64], 0, self.state.score - own
            for place in range(len(block)):  # It is vectorised, and seldom finds any.
                hits += block[place] <= bar
            for place in range(len(block) if hits else 0):
                self.offer(random, leaver, start + place, own + block[place])


@compiled
class Board(NamedTuple):
    table: Any
    budgets: Prices
    prices: Prices
    """For all other rules. Each kind needs a pressure of its own."""
    chosen: Subset
    included: Subset
    is_free: Subset
    frozen_until: NDArray[np.int64]
    least: int
    most: int
    entries: Reals
    """For each element, its score as one that comes in. Infinite if it may not."""
    scores: Reals
    leavers: NDArray[np.int64]
    leaving_scores: Reals
    best: BestMove
    state: Scalars

    def load(self, subset: Subset) -> None:
        """Go to a subset that has the included elements. The rules' weights start afresh."""
        self.state.size, self.state.value, self.state.clock = 0, 0.0, 0
        for element in range(len(subset)):
            self.chosen[element] = False
            self.frozen_until[element] = 0 if self.is_free[element] else FOREVER
        self.table.clear()
        self.budgets.clear(self.chosen)
        self.prices.clear(self.chosen)
        for element in range(len(subset)):
            if subset[element]:
                self.flip(element)

    def flip(self, element: int) -> None:
        self.state.value += self.table.deltas[element]
        self.state.size += -1 if self.chosen[element] else 1
        self.table.flip(self.chosen, element)
        self.budgets.flip(self.chosen, element)
        self.prices.flip(self.chosen, element)
        self.chosen[element] = not self.chosen[element]

    def keeps_rules(self) -> bool:
        return self.budgets.rules.state.violation + self.prices.rules.state.violation == 0

    def trim(self, size: int) -> None:
        """Drop the members that are missed least."""
        while self.state.size > size:
            self._score_flips()
            best = NONE
            for element in range(len(self.chosen)):
                is_droppable = self.chosen[element] and self.is_free[element]
                if is_droppable and (best == NONE or self.scores[element] < self.scores[best]):
                    best = element
            self.flip(best)

    def usual_delta(self) -> float:
        total = 0.0
        for element in range(len(self.chosen)):
            total += abs(self.table.deltas[element])
        return total / len(self.chosen) if total else 1.0

    def move(self, random: RandomStream, away: int, within: int) -> None:
        """Make the best flip or swap. Its elements then stay away, or within, about so long."""
        self._choose(random)
        self.state.clock += 1
        for is_comer in range(2):
            element = self.best.state.comer if is_comer else self.best.state.leaver
            if element != NONE:
                self.flip(element)
                tenure = within if is_comer else away
                self.frozen_until[element] = (
                    self.state.clock + tenure // 2 + random.below(tenure + 1)
                )

    def _score_flips(self) -> None:
        """What each adds to the objective and the penalties."""
        deltas, budgets, prices = self.table.deltas, self.budgets, self.prices
        for element in range(len(deltas)):
            self.scores[element] = (
                deltas[element]
                + budgets.state.pressure * budgets.deltas[element]
                + prices.state.pressure * prices.deltas[element]
            )

    def _choose(self, random: RandomStream) -> None:
        state, best, scores, entries = self.state, self.best, self.scores, self.entries
        self._score_flips()
        for element in range(len(scores)):
            is_barred = self.chosen[element] | (self.frozen_until[element] > state.clock)
            entries[element] = math.inf if is_barred else scores[element]
        count = self._pick_leavers(random.below(len(scores)))
        best.forget()
        if state.size < self.most:
            best.offer_all(random, NONE, 0.0, entries)
        for place in range(count):
            member, own = self.leavers[place], self.leaving_scores[place]
            if state.size > self.least:
                best.offer(random, member, NONE, own)
            for element in range(len(scores)):
                scores[element] = entries[element]
            self.table.save(member, scores)
            self.budgets.shift(member, self.budgets.state.pressure, scores)
            self.prices.shift(member, self.prices.state.pressure, scores)
            best.offer_all(random, member, own, scores)

    def _pick_leavers(self, first: int) -> int:
        """Seat the members whose leaving scores best. Among equals, the next from `first` wins."""
        count, seats, n = 0, self.state.breadth, len(self.chosen)
        for step in range(n):
            element = first + step - n * (first + step >= n)
            if self.chosen[element] and self.frozen_until[element] <= self.state.clock:
                score = self.scores[element]
                if count < seats or score < self.leaving_scores[seats - 1]:
                    place, count = min(count, seats - 1), min(count + 1, seats)
                    while place > 0 and self.leaving_scores[place - 1] > score:
                        self.leavers[place] = self.leavers[place - 1]
                        self.leaving_scores[place] = self.leaving_scores[place - 1]
                        place -= 1
                    self.leavers[place], self.leaving_scores[place] = element, score
        return count


def new_board(table: Any, rules: Rules, space: Space, breadth: int) -> Board:
    n, forced = rules.n, int(space.included.sum())
    is_budget = rules.are_budgets()
    return Board(
        table,
        new_prices(rules.only(is_budget)),
        new_prices(rules.only(~is_budget)),
        np.zeros(n, np.bool_),
        space.included,
        space.is_free,
        np.zeros(n, np.int64),
        forced + space.min_size,
        forced + space.max_size,
        np.zeros(n),
        np.zeros(n),
        np.zeros(breadth, np.int64),
        np.zeros(breadth),
        BestMove(Scalars(leaver=NONE, comer=NONE, ties=0, score=0.0)),
        Scalars(size=0, clock=0, breadth=breadth, value=0.0),
    )
