"""The random numbers of one run, the same compiled and uncompiled.

A Lehmer generator modulo 2^128 that gives out its upper half: two multiplications a number.
"""

import hashlib
import struct
from typing import NamedTuple

from problems.kernels.compiled import Scalars, compiled
from problems.kernels.words import high_product, low_product, wrapped, wrapping_sum

_MULTIPLIER = wrapped(0xDA942042E4DD58B5)
_FRACTIONS = 1 << 53


@compiled
class RandomStream(NamedTuple):
    state: Scalars

    def start(self, key: tuple[int, int]) -> None:
        self.state.high = key[0]
        self.state.low = key[1] | 1  # Odd states have the full period.

    def word(self) -> int:
        """64 random bits."""
        carry = high_product(self.state.low, _MULTIPLIER)
        self.state.high = wrapping_sum(low_product(self.state.high, _MULTIPLIER), carry)
        self.state.low = low_product(self.state.low, _MULTIPLIER)
        return self.state.high

    def below(self, bound: int) -> int:
        """Uniform on 0 to bound - 1, for a bound of at most 2^32."""
        # The mask changes nothing, but shows the compiler that an index is not negative.
        return high_product(self.word(), bound) & 0xFFFFFFFF

    def uniform(self) -> float:
        """Uniform on (0, 1]."""
        return (((self.word() >> 11) & (_FRACTIONS - 1)) + 1) / _FRACTIONS

    def first_of(self, special: int, total: int) -> int:
        """The position of the first of `special` items among `total` in random order.

        Floyd's sampling gives their positions. Its collisions never change the lowest one.
        """
        first = total
        for bound in range(total - special + 1, total + 1):
            first = min(first, self.below(bound))
        return first


def new_random_stream(seed: int = 0) -> RandomStream:
    stream = RandomStream(Scalars(high=0, low=0))
    stream.start(key_for(seed))
    return stream


def key_for(seed: int) -> tuple[int, int]:
    """Hashed, so that neighbouring seeds start far apart in the stream."""
    return struct.unpack("<qq", hashlib.blake2b(str(seed).encode(), digest_size=16).digest())
