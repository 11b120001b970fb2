"""The 0/1 multidimensional knapsack. U is minus the profit, or a penalty for overfilling."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from problems.constraints.space import Space
from problems.data.items import Items
from problems.data.rules import Rules
from problems.data.whole_numbers import scaled_cost
from problems.errors import InputError
from problems.feasibility.penalties import is_graded
from problems.forms import Knapsacks
from problems.forms.form import Restriction
from problems.kernels.slack import new_slack
from problems.problem import Kernel, Subset
from problems.sources.generators import ITEM_GENERATORS


class Knapsack(Knapsacks):
    """The paper's penalty, `count`, is the number of overfilled knapsacks.

    That is flat where most subsets are too heavy, so `graded` sums the excess weight instead.
    """

    data_type = Items
    generators = ITEM_GENERATORS
    objective_name = "profit"
    maximise = True

    def __init__(self, items: Items, penalty: str = "count") -> None:
        if max(items.weights.sum(dtype=float), items.profits.sum(dtype=float)) >= 2.0**61:
            raise InputError("The weights or profits add up to 2^61 or more. Scale them down.")
        self.items = items
        self.n = items.n
        self._graded = is_graded(penalty)

    def utility(self, subset: Subset) -> int:
        excess = self.items.excess(subset)
        if excess.any():
            return int(excess.sum() if self._graded else np.count_nonzero(excess))
        return -int(self.items.profits @ subset)

    def objective(self, subset: Subset) -> float:
        profit, scale = int(self.items.profits @ subset), self.items.profit_scale
        return profit if scale == 1 else profit / scale

    def feasible(self, subset: Subset) -> bool:
        return not self.items.excess(subset).any()

    def target(self, optimum: float) -> int:
        return math.floor(scaled_cost(-optimum, self.items.profit_scale))

    def implied(self, space: Space) -> Space | None:
        return space if self.feasible(space.included) else None

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        items, most = self.items, space.max_size
        weights = items.weights.take(space.free, axis=1)
        room = np.maximum(items.capacities - items.weights @ space.included, 0)
        if most < space.n:  # It is one more knapsack, in which each item weighs 1.
            weights, room = np.vstack([weights, np.ones(space.n, np.int64)]), np.append(room, most)
        left = Items(np.maximum(items.profits[space.free] - toll, 0), weights, room)

        def lift(subset: Subset) -> Subset:
            return space.whole(subset & (subset.cumsum() <= most))  # Even an infeasible one.

        form = Knapsack(left, "graded" if self._graded else "count")
        offset = -int(items.profits @ space.included)
        yield Restriction(form, offset, replace(space, max_size=space.n), lift)

    def absorbing(self, rules: Rules) -> "Knapsack | None":
        """Each budget is one more knapsack."""
        items, is_plain = self.items, rules.are_budgets().all() and (rules.upper >= 0).all()
        total = items.weights.sum(dtype=float) + rules.values.sum(dtype=float)
        if not (is_plain and type(items) is Items and total < 2.0**61):
            return None
        amounts = np.zeros((len(rules), self.n), np.int64)
        amounts[rules.row_of_entry, rules.columns] = rules.values
        capacities = np.append(items.capacities, np.minimum(rules.upper, amounts.sum(1)))
        return Knapsack(
            Items(items.profits, np.vstack([items.weights, amounts]), capacities), "graded"
        )

    def kernel(self, scans: bool) -> Kernel:
        return new_slack(self.items, self._graded)
