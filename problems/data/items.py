"""The data of a multidimensional knapsack."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data import checks


@dataclass(frozen=True, eq=False)
class Items:
    """Profits, weights and capacities: whole and not negative. Scaling keeps decimals exact."""

    profits: NDArray[np.int64]
    """One per item, times `profit_scale`."""
    weights: NDArray[np.int64]
    """A row per knapsack, a column per item."""
    capacities: NDArray[np.int64]
    profit_scale: int = 1

    def __post_init__(self) -> None:
        for name in ("profits", "capacities"):
            checks.store(self, name, checks.whole(name, getattr(self, name)))
        shape = len(self.capacities), self.n
        checks.store(self, "weights", checks.whole("weights", self.weights, shape))
        checks.store_scale(self, "profit_scale")

    @property
    def n(self) -> int:
        return len(self.profits)

    def excess(self, subset: NDArray[np.bool_]) -> NDArray[np.int64]:
        """For each knapsack, the weight that does not fit."""
        return np.maximum(self.weights @ subset - self.capacities, 0)

    def in_words(self) -> str:
        count = len(self.capacities)
        return f"{self.n:,} items for {count:,} knapsack{'s' * (count != 1)}"


@dataclass(frozen=True, eq=False, kw_only=True)
class RoundedItems(Items):
    """Items whose weights were rounded up. A search keeps to those, and the judge to the user's."""

    given_weights: NDArray[Any] = field(compare=False)
    given_capacities: NDArray[Any] = field(compare=False)

    def excess(self, subset: NDArray[np.bool_]) -> NDArray[np.int64]:
        excess = super().excess(subset)
        for row in np.flatnonzero(excess):
            weights = self.given_weights[row, subset]
            # A capacity is often the sum of some weights, and each way to add floats has its own.
            ways = (sum, np.sum, math.fsum) if weights.dtype.kind == "f" else (sum,)
            if min(add(weights.tolist()) for add in ways) <= self.given_capacities.item(row):
                excess[row] = 0
        return excess
