"""The profit of a set of items, and the room left in each knapsack."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.items import Items
from problems.kernels.compiled import Fixed, Scalars, compiled
from problems.kernels.lanes import (
    BLOCK,
    Lanes,
    count_true,
    get_lanes,
    lane_array,
    lane_copy,
    maximum,
    minimum,
    narrowest,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
    where,
)
from problems.kernels.words import item_at, membership
from problems.problem import Subset


@compiled
class Slack(NamedTuple):
    """The kernel of knapsacks, which keeps the room that is left in each.

    A probe has a lane per knapsack and a scan a lane per item, so weights are kept both ways.
    """

    by_item: NDArray[Any]
    """Two rows per item: what putting it in takes from the slack, and what taking it out does."""
    losses: NDArray[np.int64]
    """For each of those rows, what it takes from the profit."""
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
    """`loss` is minus the profit, and `row` that of the item last probed or flipped."""

    def load(self, subset: Subset) -> None:
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.capacities, start, self.group)
            for item in range(len(subset)):
                weights = get_lanes(self.by_item, 2 * item * self.width + start, self.group)
                slack = slack - (weights & -membership(subset, item))
            set_lanes(self.state.slack, start, slack)
        self.state.loss = 0
        for item in range(len(subset)):
            self.state.loss += item_at(self.losses, 2 * item) & -membership(subset, item)

    def utility(self, subset: Subset) -> int:
        penalty = 0
        for start in range(0, self.width, self.group):
            penalty += self._penalty(get_lanes(self.state.slack, start, self.group))
        return penalty if penalty > 0 else self.state.loss

    def probe(self, subset: Subset, item: int) -> int:
        row = self._select(subset, item)
        penalty = 0
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.state.slack, start, self.group) - self._taken(row, start)
            penalty += self._penalty(slack)
        loss = self.state.loss + item_at(self.losses, row)
        return penalty if penalty > 0 else loss

    def flip(self, subset: Subset, item: int) -> None:
        self._select(subset, item)
        self.flip_if(subset, item, -1)

    def flip_if(self, subset: Subset, item: int, mask: int) -> None:
        row = self.state.row
        self.state.loss += item_at(self.losses, row) & mask
        for start in range(0, self.width, self.group):
            slack = get_lanes(self.state.slack, start, self.group)
            set_lanes(self.state.slack, start, slack - (self._taken(row, start) & mask))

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
            loss = where(removes, profits, zeros - profits) + self.state.loss
            set_lanes(self.offsets, start, where(penalty > 0, penalty, loss))
        return 0

    def _select(self, subset: Subset, item: int) -> int:
        self.state.row = 2 * item + membership(subset, item)
        return self.state.row

    def _taken(self, row: int, start: int) -> Lanes:
        return get_lanes(self.by_item, row * self.width + start, self.group)

    def _penalty(self, slack: Lanes) -> int:
        if self.graded:
            return -sum_of_lanes(minimum(slack, 0))
        return count_true(slack < 0)


def new_slack(items: Items, graded: bool) -> Slack:
    n, knapsacks = items.n, len(items.capacities)
    group = 8 if knapsacks <= 8 else BLOCK
    width = padded(knapsacks, group)
    largest = max(int(items.weights.sum()), int(items.profits.sum()), knapsacks)
    dtype = narrowest(2 * largest, np.int32, np.int64)
    taken = np.hstack([items.weights.T, -items.weights.T]).reshape(2 * n, knapsacks)
    capacities = lane_array(width, dtype, group)
    # Room for more than everything changes nothing, and would need wider numbers.
    capacities[:knapsacks] = np.minimum(items.capacities, items.weights.sum(axis=1))
    return Slack(
        by_item=lane_copy(taken, dtype, group),
        losses=np.column_stack([-items.profits, items.profits]).reshape(-1),
        by_knapsack=lane_copy(np.vstack([items.weights, items.profits]), dtype),
        capacities=capacities,
        knapsacks=knapsacks,
        graded=Fixed(graded),
        group=Fixed(group),
        width=Fixed(width),
        spilled_slack=lane_array(width, dtype, group),
        offsets=lane_array(n, dtype),
        tries_before_scan=4 + n // 16,
        state=Scalars(slack=np.zeros(width, dtype), loss=0, row=0),
    )
