"""The 0/1 multidimensional knapsack. U is minus the profit, or a penalty for overfilling."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from problems.data.items import Items
from problems.errors import InputError
from problems.feasibility.penalties import is_graded
from problems.forms import Knapsacks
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
        excess = self._excess(subset)
        if excess.any():
            return int(excess.sum() if self._graded else np.count_nonzero(excess))
        return -int(self.items.profits @ subset)

    def objective(self, subset: Subset) -> float:
        profit, scale = int(self.items.profits @ subset), self.items.profit_scale
        return profit if scale == 1 else profit / scale

    def feasible(self, subset: Subset) -> bool:
        return not self._excess(subset).any()

    def target(self, optimum: float) -> int:
        # Through its decimal text, so that 8706.1 is 87061 tenths and not a shade more.
        return -math.ceil(Fraction(str(optimum)) * self.items.profit_scale)

    def kernel(self, scans: bool) -> Kernel:
        return new_slack(self.items, self._graded)

    def _excess(self, subset: Subset) -> NDArray[np.int64]:
        return np.maximum(self.items.weights @ subset - self.items.capacities, 0)
