"""Shares evaluations among operators, in proportion to what each has lately gained for them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import compiled

_LEAST_SHARE = 0.15
"""Of the best operator's."""
_MEMORY = 0.98
_GAIN_OF_FAILURE = 0.001
"""What a failure counts for, so that where all fail, the cheap ones get more."""


@compiled
class Shares(NamedTuple):
    gains: NDArray[np.float64]
    costs: NDArray[np.float64]
    virtual_times: NDArray[np.float64]
    """The evaluations that each has spent, divided by its share at the time."""

    def reset(self, first_cost: int) -> None:
        for operator in range(len(self.gains)):
            self.gains[operator], self.costs[operator] = 1, first_cost
            self.virtual_times[operator] = 0

    def next(self) -> int:
        due = 0
        for operator in range(len(self.virtual_times)):
            due = operator if self.virtual_times[operator] < self.virtual_times[due] else due
        return due

    def note(self, operator: int, has_gained: bool, cost: int) -> None:
        best_rate = 0.0
        for each in range(len(self.gains)):
            best_rate = max(best_rate, self.gains[each] / self.costs[each])
        share = max(_LEAST_SHARE, self.gains[operator] / self.costs[operator] / best_rate)
        self.virtual_times[operator] += (cost + 1) / share
        self.gains[operator] = self.gains[operator] * _MEMORY + int(has_gained) + _GAIN_OF_FAILURE
        self.costs[operator] = self.costs[operator] * _MEMORY + cost


def new_shares(operators: int) -> Shares:
    return Shares(np.zeros(operators), np.zeros(operators), np.zeros(operators))
