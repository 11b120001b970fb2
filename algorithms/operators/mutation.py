"""Bit mutation that flips at least one element, and costs its flips and not n."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import compiled
from algorithms.run.random_stream import RandomStream

LOWEST_RATE = 1e-3
"""Below this, nearly every mutation is a single flip anyway."""


@compiled
class Mutation(NamedTuple):
    """Draws a rate, and then picks each element with probability rate / n."""

    cumulative: NDArray[np.float64]
    """The distribution of the rates. It ends with exactly 1."""
    gap_scales: NDArray[np.float64]
    """For each rate, what turns an exponential number into a geometric one."""
    elements: NDArray[np.int64]

    def draw(self, random: RandomStream) -> int:
        """Put distinct elements at the front of `elements`, and return how many."""
        scale = self.gap_scales[self._rate_index(random)]
        # Gaps have no memory, so wrapping round is the same as drawing again after an empty pass.
        element = int(random.exponential() * scale) % len(self.elements)
        count = 0
        while element < len(self.elements):
            self.elements[count] = element
            count += 1
            element += 1 + int(random.exponential() * scale)
        return count

    def _rate_index(self, random: RandomStream) -> int:
        chance = random.uniform()
        index = 0
        while self.cumulative[index] < chance:
            index += 1
        return index


def standard_mutation(n: int, rate: float) -> Mutation:
    return _new_mutation(n, np.array([rate]), np.ones(1))


def heavy_tailed_mutation(n: int, exponent: float) -> Mutation:
    rates = np.arange(1.0, max(1, n // 2) + 1)
    return _new_mutation(n, rates, rates**-exponent)


def _new_mutation(n: int, rates: NDArray[np.float64], weights: NDArray[np.float64]) -> Mutation:
    cumulative = np.cumsum(weights)
    # Above one half, a child would resemble its parent's complement more than its parent.
    chances = np.minimum(rates / n, 0.5)
    return Mutation(cumulative / cumulative[-1], -1 / np.log1p(-chances), np.zeros(n, np.int64))
