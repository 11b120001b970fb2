"""The members and the outsiders of a subset as lists, from which swaps are drawn."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.run.random_stream import RandomStream
from problems.kernels.compiled import Scalars, compiled
from problems.problem import Subset


@compiled
class Sides(NamedTuple):
    elements: NDArray[np.int64]
    """The members, and then the outsiders."""
    places: NDArray[np.int64]
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.size = 0
        for element in range(len(subset)):
            self.elements[element] = self.places[element] = element
            if subset[element]:
                self.flip(element)

    def flip(self, element: int) -> None:
        place = self.places[element]
        leaves = int(place < self.state.size)
        border = self.state.size - leaves
        other = self.elements[border]
        self.elements[place], self.places[other] = other, place
        self.elements[border], self.places[element] = element, border
        self.state.size += 1 - 2 * leaves

    def size_after(self, element: int) -> int:
        """The subset's size if the element were flipped."""
        return self.state.size + (-1 if self.places[element] < self.state.size else 1)

    def size_of(self, inside: bool) -> int:
        return self.state.size if inside else len(self.elements) - self.state.size

    def swaps(self) -> int:
        return self.size_of(True) * self.size_of(False)

    def nth(self, inside: bool, rank: int) -> int:
        return int(self.elements[rank if inside else self.state.size + rank])

    def draw(self, inside: bool, random: RandomStream) -> int:
        return self.nth(inside, random.below(self.size_of(inside)))


def new_sides(n: int) -> Sides:
    return Sides(np.arange(n, dtype=np.int64), np.arange(n, dtype=np.int64), Scalars(size=0))
