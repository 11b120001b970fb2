"""Random numbers that stay the same between NumPy versions, and generators' range check."""

import numpy as np
from numpy.typing import NDArray

from problems.errors import InputError


class Draws:
    """Seeded random numbers, made from the raw stream of PCG64.

    NumPy promises that stream for a seed, but not what `Generator` makes of it.
    """

    def __init__(self, seed: int) -> None:
        require("seed", seed, 0, 2**63 - 1)
        self._bits = np.random.PCG64(seed)

    def below(self, bound: int, count: int) -> NDArray[np.int64]:
        """Uniform in 0 to bound - 1, with a bias under bound / 2^64."""
        return (self._bits.random_raw(count) % np.uint64(bound)).astype(np.int64)

    def fractions(self, count: int) -> NDArray[np.float64]:
        """Uniform in (0, 1]."""
        return (self.below(2**53, count) + 1) / 2**53

    def sample(self, n: int, count: int) -> NDArray[np.int64]:
        """Distinct numbers below n."""
        return np.argsort(self._bits.random_raw(n), kind="stable")[:count]


def require(what: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {value:,}.")
