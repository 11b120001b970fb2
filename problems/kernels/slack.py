"""The profit of a set of items, and the room left in each knapsack."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.items import Items
from problems.kernels.compiled import Fixed, Scalars, compiled
from problems.kernels.lanes import (
    BLOCK,
    count_true,
    get_lanes,
    lane_array,
    lane_copy,
    maximum,
    narrowest,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
    where,
)
from problems.problem import Subset



@compiled
class Slack(NamedTuple):
    """A probe has a lane per knapsack and a scan a lane per item, so weights are kept both ways."""

    by_item: NDArray[Any]
    """Two rows per item: what putting it in adds, and what taking it out adds."""
    by_knapsack: NDArray[Any]
    profits: NDArray[Any]
    capacities: NDArray[Any]
    knapsacks: int
    graded: int
    group: int
    """Knapsacks are probed this many at a time. Most instances have no more."""
    width: int
    """The knapsacks, padded to whole groups."""
    slack: NDArray[Any]
    growth: NDArray[Any]
    """What a flip adds to the number of items: 1 or -1."""
    offsets: NDArray[Any]
    tries_before_scan: int
    state: Scalars

    def load(self, subset: Subset) -> None:
        profit = 0
        for item in range(len(subset)):
            self.growth[item] = -1 if subset[item] else 1
            profit += int(self.profits[item] * subset[item])
        self.state.profit = profit
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.capacities, start, self.group)
            for item in range(len(subset)):
                weights = get_lanes(self.by_item, 2 * item * self.width + start, self.group)
                slack = slack - (weights & -int(subset[item]))
            set_lanes(self.slack, start, slack)

    def utility(self, subset: Subset) -> int:
        penalty = 0
        for start in range(0, self.width, self.group):
            penalty += self._penalty(get_lanes(self.slack, start, self.group))
        return penalty if penalty > 0 else -self.state.profit

    def probe(self, subset: Subset, item: int) -> int:
        row = (2 * item + subset[item]) * self.width
        penalty = 0
        for start in range(0, self.width, self.group):
            added = get_lanes(self.by_item, row + start, self.group)
            penalty += self._penalty(get_lanes(self.slack, start, self.group) - added)
        profit = self.state.profit + int(self.growth[item] * self.profits[item])
        return penalty if penalty > 0 else -profit

    def flip(self, subset: Subset, item: int) -> None:
        row = (2 * item + subset[item]) * self.width
        for start in range(0, self.width, self.group):
            added = get_lanes(self.by_item, row + start, self.group)
            set_lanes(self.slack, start, get_lanes(self.slack, start, self.group) - added)
        self.state.profit += int(self.growth[item] * self.profits[item])
        self.growth[item] = -self.growth[item]

    def scan(self, subset: Subset) -> int:
        width = len(self.offsets)
        zeros = same_lanes(self.offsets, 0, BLOCK)
        for start in range(0, width, BLOCK):
            growth = get_lanes(self.growth, start, BLOCK)
            adds = growth > 0
            penalty = zeros
            for knapsack in range(self.knapsacks):
                weights = get_lanes(self.by_knapsack, knapsack * width + start, BLOCK)
                added = where(adds, weights, zeros - weights)
                if self.graded:
                    penalty = penalty + maximum(added - self.slack[knapsack], 0)
                else:
                    penalty = where(added > self.slack[knapsack], penalty + 1, penalty)
            profits = get_lanes(self.profits, start, BLOCK)
            loss = where(adds, zeros - profits, profits) - self.state.profit
            set_lanes(self.offsets, start, where(penalty > 0, penalty, loss))
        return 0

    def _penalty(self, slack: NDArray[Any]) -> int:
        if self.graded:
            return -sum_of_lanes(where(slack < 0, slack, 0))
        return count_true(slack < 0)


def new_slack(items: Items, graded: bool) -> Slack:
    n, knapsacks = items.n, len(items.capacities)
    # Room for more than everything changes nothing, and would need wider numbers.
    capacities = np.minimum(items.capacities, items.weights.sum(axis=1))
    largest = max(int(items.weights.sum()), int(items.profits.sum()), knapsacks)
    dtype = narrowest(2 * largest, np.int32, np.int64)
    group = 8 if knapsacks <= 8 else BLOCK
    signed = np.stack([items.weights.T, -items.weights.T], axis=1).reshape(2 * n, knapsacks)
    return Slack(
        by_item=lane_copy(signed, dtype, group),
        by_knapsack=lane_copy(items.weights, dtype),
        profits=lane_copy(items.profits, dtype),
        capacities=lane_copy(capacities, dtype, group),
        knapsacks=knapsacks,
        graded=Fixed(graded),
        group=Fixed(group),
        width=Fixed(padded(knapsacks, group)),
        slack=lane_array(knapsacks, dtype, group),
        growth=lane_array(n, dtype),
        offsets=lane_array(n, dtype),
        tries_before_scan=4 + n // 16,
        state=Scalars(profit=0),
    )
