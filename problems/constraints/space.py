"""Constraints as a search meets them: fewer elements, and two bounds on the size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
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
    def is_free(self) -> Subset:
        """For each of the problem's elements."""
        return self.whole(np.ones(self.n, np.bool_)) & ~self.included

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

    def first(self) -> Subset:
        """The start as one of the problem's subsets, or else any that is allowed."""
        return self.example() if self.start is None else self.whole(self.start)

    def excess(self, subset: Subset) -> int:
        """How far the size of one of the problem's subsets is above the bounds, or below them."""
        size = int(np.count_nonzero(subset[self.free]))
        return size - min(max(size, self.min_size), self.max_size)

    def allows_flips(self, subset: Subset) -> Subset:
        """For each of the problem's elements, whether its flip gives a size within the bounds."""
        sizes = np.count_nonzero(subset[self.free]) + np.where(subset, -1, 1)
        return (self.min_size <= sizes) & (sizes <= self.max_size)

    def count(self, most: int) -> float:
        """The number of allowed subsets, or infinity if it is above `most`."""
        total = 0
        for size in range(self.min_size, self.max_size + 1):
            if min(size, self.n - size) > most.bit_length():
                return math.inf
            total += math.comb(self.n, size)
            if total > most:
                return math.inf
        return total

    def subsets(self) -> Iterator[Subset]:
        """Each of the problem's subsets that is allowed."""
        for size in range(self.min_size, self.max_size + 1):
            for members in combinations(self.free.tolist(), size):
                subset = self.included.copy()
                subset[list(members)] = True
                yield subset

    def fixing(self, elements: Subset, membership: bool) -> "Space | None":
        """The space with those of the problem's elements fixed too. None if no size is left."""
        stays = ~elements[self.free]
        included = self.whole(~stays & membership)
        added, free = int(included[self.free].sum()), self.free[stays]
        least, most = max(self.min_size - added, 0), min(self.max_size - added, len(free))
        start = None if self.start is None else self.start[stays]
        if start is not None and not least <= start.sum() <= most:
            start = None  # Only an infeasible one can differ from what is forced.
        return Space(free, included, least, most, start) if least <= most else None

    def remaining(self) -> Constraints:
        """The sizes and the start, as constraints on the free elements alone."""
        start = None if self.start is None else np.flatnonzero(self.start).tolist()
        most = self.max_size if self.max_size < self.n else None
        return Constraints(min_size=self.min_size, max_size=most, start=start)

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

    def feasible_after(self, subset: Subset, element: int) -> Any:
        return self.kernel.feasible_after(
            self.whole, int(self.free[element]) if element >= 0 else -1
        )

    def flip(self, subset: Subset, element: int) -> None:
        self.kernel.flip(self.whole, int(self.free[element]))
        toggle(self.whole, self.free[element], -1)
