"""Lagrangian prices for the rows, which give a lower bound and tell the promising columns."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.operators.subsets import fill_subset
from algorithms.specialists.covering.core import Core
from algorithms.specialists.covering.reduced_instance import ReducedInstance
from problems.kernels.words import item_at, list_at

WIDEST = 64
"""The most columns that can be wanted for a row."""
_WIDTH_WHILE_PRICING = 5
_STEPS_PER_PRICING = 40
_MEMORY = 0.96
"""The share of the last direction in the next."""
_SHORTEST_STRIDE, _FIRST_STRIDE, _LONGEST_STRIDE = 1e-4, 0.1, 2.0
_GROWTH, _DECAY = 1.1, 0.98
_ENTRIES_PER_MOVE = 256


@compiled
class Prices(NamedTuple):
    """Subgradient steps on a core, to which each pricing of all columns adds the promising ones.

    As in Barahona and Anbil's volume algorithm, each step starts from the best prices so far, and
    follows a running mean of subgradients.
    """

    prices: NDArray[np.float64]
    trial: NDArray[np.float64]
    direction: NDArray[np.float64]
    reduced_costs: NDArray[np.float64]
    wanted: NDArray[np.bool_]
    cheapest: NDArray[np.uint32]
    """One row's columns of the lowest reduced cost, in rising order."""
    state: Scalars

    def guess(self, core: Core) -> None:
        """Give each row the lowest cost per row among its columns."""
        for row in range(len(self.prices)):
            self.prices[row] = np.inf
        for column in range(core.state.size):
            start, end = core.columns.starts[column], core.columns.starts[column + 1]
            share = float(core.costs[column]) / float(end - start)
            for row in list_at(core.columns.entries, core.columns.starts, column):
                self.prices[row] = min(self.prices[row], share)

    def improve(
        self, run: Run, instance: ReducedInstance, core: Core, pricings: int, aim: int
    ) -> int:
        """Improve the prices, and return a lower bound on a cover's cost. It stops at `aim`."""
        for row in range(len(self.prices)):
            self.direction[row] = 0.0
            if not instance.open_rows[row]:
                self.prices[row] = 0.0
        fill_subset(self.wanted, False)
        self.state.stride = _FIRST_STRIDE
        bound = taken_cost = instance.state.taken_cost
        while True:
            value, error = self._price(instance)
            if value > error:
                bound = max(bound, taken_cost + math.ceil(value - error))
            run.spend(1 + len(instance.rows.entries) // _ENTRIES_PER_MOVE)
            if pricings == 0 or bound >= aim or self.state.stride < _SHORTEST_STRIDE or run.over():
                return bound
            pricings -= 1
            self._want_columns(instance, _WIDTH_WHILE_PRICING)
            core.select(instance, self.wanted)
            if core.state.size == 0:
                return bound
            self._ascend(run, instance, core, float(aim - taken_cost))

    def want_only(self, instance: ReducedInstance, width: int) -> None:
        """After `improve`, want just the `width` columns of the lowest reduced cost in each row."""
        fill_subset(self.wanted, False)
        self._want_columns(instance, width)

    def add_to(self, weights: NDArray[np.int64], most: int) -> None:
        """Add the prices, scaled so that the highest is `most`."""
        highest = 1e-9
        for row in range(len(weights)):
            highest = max(highest, self.prices[row])
        for row in range(len(weights)):
            weights[row] += int(most * self.prices[row] / highest)

    def _price(self, instance: ReducedInstance) -> tuple[float, float]:
        """Set all reduced costs. Returns the Lagrangian value, and what rounding can have added."""
        value = 0.0
        for row in range(len(self.prices)):
            value += self.prices[row]
        magnitude = value
        for column in range(len(self.reduced_costs)):
            self.reduced_costs[column] = np.inf
            if instance.open_columns[column]:
                worth, cost = 0.0, float(instance.costs[column])
                for row in list_at(instance.columns.entries, instance.columns.starts, column):
                    worth += self.prices[row]
                self.reduced_costs[column] = cost - worth
                value += min(cost - worth, 0.0)
                magnitude += cost + worth
        # No term goes through more roundings than this, each within 2^-53 of the magnitude.
        roundings = len(self.prices) + len(self.reduced_costs) + 4
        return value, magnitude * roundings * 2.0**-52

    def _want_columns(self, instance: ReducedInstance, width: int) -> None:
        reduced, cheapest = self.reduced_costs, self.cheapest
        for row in range(len(self.prices)):
            if instance.open_rows[row]:
                count, bar = 0, np.inf
                for column in list_at(instance.rows.entries, instance.rows.starts, row):
                    if reduced[column] < bar:
                        place = min(count, width - 1)
                        count = place + 1
                        while place > 0 and reduced[cheapest[place - 1]] > reduced[column]:
                            cheapest[place] = cheapest[place - 1]
                            place -= 1
                        cheapest[place] = column
                        if count == width:
                            bar = reduced[cheapest[width - 1]]
                for place in range(count):
                    self.wanted[cheapest[place]] = True

    def _ascend(self, run: Run, instance: ReducedInstance, core: Core, aim: float) -> None:
        prices, trial, direction = self.prices, self.trial, self.direction
        value = 0.0
        for steps in range(_STEPS_PER_PRICING):
            norm = 1e-3
            for row in range(len(prices)):
                if direction[row] > 0 or prices[row] > 0:
                    norm += direction[row] * direction[row]
            # The first step stays in place, to learn the value on this core.
            step = self.state.stride * max(aim - value, 0.0) / norm if steps else 0.0
            reached = 0.0
            for row in range(len(prices)):
                trial[row] = max(prices[row] + step * direction[row], 0.0)
                reached += trial[row]
                direction[row] = _MEMORY * direction[row] + (1 - _MEMORY) * int(
                    instance.open_rows[row]
                )
            for column in range(core.state.size):
                reduced = float(core.costs[column])
                for row in list_at(core.columns.entries, core.columns.starts, column):
                    reduced -= trial[row]
                if reduced < 0:
                    reached += reduced
                    for row in list_at(core.columns.entries, core.columns.starts, column):
                        direction[row] -= 1 - _MEMORY
            if reached > value or steps == 0:
                value = reached
                self.state.stride = min(self.state.stride * _GROWTH, _LONGEST_STRIDE)
                for row in range(len(prices)):
                    prices[row] = trial[row]
            else:
                self.state.stride *= _DECAY
            run.spend(1 + item_at(core.columns.starts, core.state.size) // _ENTRIES_PER_MOVE)
            if run.over():
                return


def new_prices(n: int, row_count: int) -> Prices:
    prices, trial, direction = (np.zeros(row_count) for _ in range(3))
    wanted, cheapest = np.zeros(n, np.bool_), np.zeros(WIDEST, np.uint32)
    return Prices(prices, trial, direction, np.zeros(n), wanted, cheapest, Scalars(stride=0.0))
