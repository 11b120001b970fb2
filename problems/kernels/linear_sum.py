"""A utility that adds up its members' costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import Scalars, compiled
from problems.problem import Subset


@compiled
class LinearSum(NamedTuple):
    costs: NDArray[np.int64]
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.utility = 0
        for element in range(len(subset)):
            self.state.utility += int(self.costs[element]) if subset[element] else 0

    def utility(self, subset: Subset) -> int:
        return self.state.utility

    def probe(self, subset: Subset, element: int) -> int:
        return self.state.utility + int(self.costs[element]) * (-1 if subset[element] else 1)

    def flip(self, subset: Subset, element: int) -> None:
        self.state.utility = self.probe(subset, element)
