"""The profit of a set of items, and the room left in each knapsack."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.items import Items
from problems.kernels.compiled import Fixed, Scalars, compiled
from problems.kernels.lanes import (
    BLOCK,
    Lanes,
    count_true,
    get_lanes,
    lane_array,
    lane_copy,
    last_lane,
    maximum,
    minimum,
    narrowest,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
    where,
)
from problems.kernels.words import membership
from problems.problem import Subset


@compiled
class Slack(NamedTuple):
    """A probe has a lane per knapsack and a scan a lane per item, so weights are kept both ways.

    The profit rides along in `state.slack`, in its last lane.
    """

    by_item: NDArray[Any]
    """Two rows per item: what putting it in takes from the slack, and what taking it out does."""
    by_knapsack: NDArray[Any]
    """The weights, and the profits as a last row."""
    capacities: NDArray[Any]
    knapsacks: int
    graded: int
    group: int
    """Lanes are probed this many at a time. Most instances have no more."""
    width: int
    """The lanes, padded to whole groups."""
    spilled_slack: NDArray[Any]
    """A scan's copy: to index `state.slack` by a variable would force it out of its register."""
    offsets: NDArray[Any]
    tries_before_scan: int
    state: Scalars

    def load(self, subset: Subset) -> None:
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.capacities, start, self.group)
            for item in range(len(subset)):
                weights = get_lanes(self.by_item, 2 * item * self.width + start, self.group)
                slack = slack - (weights & -membership(subset, item))
            set_lanes(self.state.slack, start, slack)

    def utility(self, subset: Subset) -> int:
        penalty = 0
        for start in range(0, self.width, self.group):
            penalty += self._penalty(get_lanes(self.state.slack, start, self.group))
        return penalty if penalty > 0 else -self._profit()

    def probe(self, subset: Subset, item: int) -> int:
        penalty = 0
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.state.slack, start, self.group) - self._taken(
                subset, item, start
            )
            penalty += self._penalty(slack)
        return penalty if penalty > 0 else -int(last_lane(slack))

    def flip(self, subset: Subset, item: int) -> None:
        self.flip_if(subset, item, -1)

    def flip_if(self, subset: Subset, item: int, mask: int) -> None:
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.state.slack, start, self.group)
            set_lanes(self.state.slack, start, slack - (self._taken(subset, item, start) & mask))

    def scan(self, subset: Subset) -> int:
        for start in range(0, self.width, self.group):
            set_lanes(self.spilled_slack, start, get_lanes(self.state.slack, start, self.group))
        row = len(self.offsets)
        zeros = same_lanes(self.offsets, 0, BLOCK)
        for start in range(0, row, BLOCK):
            removes = get_lanes(subset, start, BLOCK)
            penalty = zeros
            for knapsack in range(self.knapsacks):
                weights = get_lanes(self.by_knapsack, knapsack * row + start, BLOCK)
                added = where(removes, zeros - weights, weights)
                if self.graded:
                    penalty = penalty + maximum(added - self.spilled_slack[knapsack], 0)
                else:
                    penalty = where(added > self.spilled_slack[knapsack], penalty + 1, penalty)
            profits = get_lanes(self.by_knapsack, self.knapsacks * row + start, BLOCK)
            loss = where(removes, profits, zeros - profits) - self._profit()
            set_lanes(self.offsets, start, where(penalty > 0, penalty, loss))
        return 0

    def _profit(self) -> int:
        return int(last_lane(get_lanes(self.state.slack, self.width - self.group, self.group)))

    def _taken(self, subset: Subset, item: int, start: int) -> Lanes:
        row = (2 * item + membership(subset, item)) * self.width
        return get_lanes(self.by_item, row + start, self.group)

    def _penalty(self, slack: Lanes) -> int:
        if self.graded:
            return -sum_of_lanes(minimum(slack, 0))
        return count_true(slack < 0)


def new_slack(items: Items, graded: bool) -> Slack:
    n, knapsacks = items.n, len(items.capacities)
    group = 8 if knapsacks < 8 else BLOCK
    width = padded(knapsacks + 1, group)
    largest = max(int(items.weights.sum()), int(items.profits.sum()), knapsacks)
    dtype = narrowest(2 * largest, np.int32, np.int64)
    taken = np.zeros((n, width), np.int64)
    taken[:, :knapsacks] = items.weights.T
    taken[:, -1] = -items.profits
    capacities = lane_array(width, dtype, group)
    # Room for more than everything changes nothing, and would need wider numbers.
    capacities[:knapsacks] = np.minimum(items.capacities, items.weights.sum(axis=1))
    return Slack(
        by_item=lane_copy(np.hstack([taken, -taken]), dtype, group),
        by_knapsack=lane_copy(np.vstack([items.weights, items.profits]), dtype),
        capacities=capacities,
        knapsacks=knapsacks,
        graded=Fixed(graded),
        group=Fixed(group),
        width=Fixed(width),
        spilled_slack=lane_array(width, dtype, group),
        offsets=lane_array(n, dtype),
        tries_before_scan=4 + n // 16,
        state=Scalars(slack=np.zeros(width, dtype)),
    )
