"""The data of a multidimensional knapsack."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Items:
    """Profits, weights and capacities: whole and not negative. Scaling keeps decimals exact."""

    profits: NDArray[np.int64]
    """One per item, times `profit_scale`."""
    weights: NDArray[np.int64]
    """A row per knapsack, a column per item."""
    capacities: NDArray[np.int64]
    profit_scale: int = 1

    @property
    def n(self) -> int:
        return len(self.profits)

    def in_words(self) -> str:
        count = len(self.capacities)
        return f"{self.n:,} items for {count:,} knapsack{'s' * (count != 1)}"
