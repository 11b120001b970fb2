"""The kernel of a problem that has none: one call of its utility per evaluation."""

from collections.abc import Callable
from typing import NamedTuple

from problems.problem import Subset


class FromScratch(NamedTuple):
    function: Callable[[Subset], float]

    def load(self, subset: Subset) -> None:
        pass

    def utility(self, subset: Subset) -> float:
        # A copy, which the function may keep or change.
        return self.function(subset.copy())

    def probe(self, subset: Subset, element: int) -> float:
        neighbour = subset.copy()
        neighbour[element] = not neighbour[element]
        return self.function(neighbour)

    def flip(self, subset: Subset, element: int) -> None:
        pass
