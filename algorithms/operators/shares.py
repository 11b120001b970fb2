"""Shares evaluations among operators, in proportion to how often each has lately succeeded."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled

_LEAST_SHARE = 0.05
"""Of the best operator's."""
_MEMORY = 0.93
_FAILURES_CREDIT = 0.001
"""A failure counts for this part of a usual cost, so where all fail, the cheap ones get more."""


@compiled
class Shares(NamedTuple):
    """An operator's share follows the part of its evaluations that went into turns with a gain.

    Gains per evaluation would favour the cheap operators, whose small gains soon run out.
    """

    fruitful: NDArray[np.float64]
    spent: NDArray[np.float64]
    """Fading sums of each operator's evaluations: of its turns that gained, and of all."""
    virtual_times: NDArray[np.float64]
    """The evaluations that each has spent, divided by its share at the time."""
    state: Scalars

    def reset(self, usual_cost: int) -> None:
        self.state.usual_cost = usual_cost
        for operator in range(len(self.spent)):
            self.fruitful[operator] = self.spent[operator] = usual_cost
            self.virtual_times[operator] = 0

    def next(self) -> int:
        due = 0
        for operator in range(len(self.virtual_times)):
            due = operator if self.virtual_times[operator] < self.virtual_times[due] else due
        return due

    def note(self, operator: int, has_gained: bool, cost: int) -> None:
        best_rate = 0.0
        for each in range(len(self.spent)):
            best_rate = max(best_rate, self.fruitful[each] / self.spent[each])
        share = max(_LEAST_SHARE, self.fruitful[operator] / self.spent[operator] / best_rate)
        self.virtual_times[operator] += (cost + 1) / share
        credit = cost * has_gained + _FAILURES_CREDIT * self.state.usual_cost
        self.fruitful[operator] = self.fruitful[operator] * _MEMORY + credit
        self.spent[operator] = self.spent[operator] * _MEMORY + cost


def new_shares(operators: int) -> Shares:
    fruitful, spent, virtual_times = (np.zeros(operators) for _ in range(3))
    return Shares(fruitful, spent, virtual_times, Scalars(usual_cost=0))
