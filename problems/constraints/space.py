"""Constraints as a search meets them: fewer elements, and two bounds on the size."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.constraints.constraints import Constraints
from problems.kernels.compiled import compiled
from problems.kernels.lanes import lane_array
from problems.kernels.words import toggle
from problems.problem import Subset

_WORD = 64


@dataclass(frozen=True, eq=False)
class Space:
    """The elements left to choose, numbered from 0. Sizes and the start count only them."""

    free: NDArray[np.int64]
    included: Subset
    """Among all of the problem's elements."""
    min_size: int
    max_size: int
    start: Subset | None

    @property
    def n(self) -> int:
        return len(self.free)

    @property
    def is_bounded(self) -> bool:
        return self.min_size > 0 or self.max_size < self.n

    @property
    def has_fixed_elements(self) -> bool:
        return self.n < len(self.included)

    @property
    def has_one_subset(self) -> bool:
        return self.max_size == 0 or self.min_size == self.n

    def whole(self, subset: Subset) -> Subset:
        """The problem's subset that a search's stands for."""
        whole = self.included.copy()
        whole[self.free] = subset
        return whole

    def example(self) -> Subset:
        """One of the problem's subsets that is allowed."""
        return self.whole(np.arange(self.n) < self.min_size)

    def kernel(self, kernel: Any) -> Any:
        """The problem's kernel, over the free elements."""
        if not self.has_fixed_elements:
            return kernel
        # Kernels read a subset in whole words.
        whole = lane_array(len(self.included), np.bool_, _WORD)[: len(self.included)]
        whole[:] = self.included
        return OverFreeElements(kernel, self.free, whole)


def space_of(constraints: Constraints, n: int) -> Space:
    constraints.check(n)
    elements = np.arange(n, dtype=np.int64)
    free = elements[~np.isin(elements, [*constraints.include, *constraints.exclude])]
    forced = len(constraints.include)
    return Space(
        free=free,
        included=np.isin(elements, constraints.include),
        min_size=max(constraints.least - forced, 0),
        max_size=min((n if constraints.most is None else constraints.most) - forced, len(free)),
        start=None if constraints.start is None else np.isin(free, constraints.start),
    )


@compiled
class OverFreeElements(NamedTuple):
    kernel: Any
    free: NDArray[np.int64]
    whole: Subset

    def load(self, subset: Subset) -> None:
        for element in range(len(subset)):
            self.whole[self.free[element]] = subset[element]
        self.kernel.load(self.whole)

    def utility(self, subset: Subset) -> Any:
        return self.kernel.utility(self.whole)

    def probe(self, subset: Subset, element: int) -> Any:
        return self.kernel.probe(self.whole, int(self.free[element]))

    def flip(self, subset: Subset, element: int) -> None:
        self.kernel.flip(self.whole, int(self.free[element]))
        toggle(self.whole, self.free[element], -1)
