"""Sets of vertices as the bits of 64-bit words."""

import numpy as np
from numpy.typing import NDArray

from algorithms import compiled
from problems.kernels.words import INDEX, item_at, low_product, nth_one, wrapping_sum

WORD = 64

Bits = NDArray[np.int64]


@compiled
def bit_of(vertex: int) -> int:
    """The vertex's bit within its word. The product makes bit 63 the sign in Python too."""
    return low_product(1 << (vertex & 63), 1)


@compiled
def has_bit(bits: Bits, vertex: int) -> bool:
    return item_at(bits, vertex >> 6) >> (vertex & 63) & 1 != 0


@compiled
def toggle_bit(bits: Bits, vertex: int) -> None:
    bits[(vertex >> 6) & INDEX] ^= bit_of(vertex)


@compiled
def lowest_one(word: int) -> int:
    return nth_one(word, 0) & 63


@compiled
def without_lowest_one(word: int) -> int:
    return word & wrapping_sum(word, -1)


@compiled
def first_bits(count: int) -> int:
    """A word with the lowest `count` bits set, or all if it has no more."""
    return -1 if count >= WORD else wrapping_sum(bit_of(count), -1)
