"""Sets of elements as bits, which mask a block of lanes with one load."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import compiled
from problems.kernels.lanes import BLOCK, Lanes, from_bits, padded
from problems.kernels.words import count_ones, nth_one


@compiled
class ElementSet(NamedTuple):
    words: NDArray[np.uint32]
    """One per block."""

    def mask(self, block: int) -> Lanes:
        return from_bits(self.words[block], BLOCK)

    def holds(self, element: int) -> bool:
        return (self.words[element >> 5] >> (element & 31)) & 1 == 1

    def add(self, element: int) -> None:
        self.words[element >> 5] |= 1 << (element & 31)

    def discard(self, element: int) -> None:
        self.words[element >> 5] &= 0xFFFFFFFF ^ (1 << (element & 31))

    def become(self, other: "ElementSet") -> None:
        for block in range(len(self.words)):
            self.words[block] = other.words[block]

    def nth(self, rank: int) -> int:
        """The member that has `rank` members below it."""
        block = 0
        while rank >= count_ones(self.words[block]):
            rank -= count_ones(self.words[block])
            block += 1
        return block * BLOCK + nth_one(self.words[block], rank)


def all_elements(n: int) -> ElementSet:
    return ElementSet(np.packbits(np.arange(padded(n)) < n, bitorder="little").view("<u4"))
