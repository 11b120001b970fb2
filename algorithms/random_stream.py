"""The random numbers of one run: Wang Yi's wyrand, the same compiled and uncompiled."""

import hashlib
from typing import NamedTuple

from problems.kernels.compiled import Scalars, compiled
from problems.kernels.words import high_product, low_product, wrapped, wrapping_sum

_INCREMENT = wrapped(0xA0761D6478BD642F)
_SCRAMBLER = wrapped(0xE7037ED1A0B428DB)
_FRACTION_BITS = 53
_FRACTIONS = 1 << _FRACTION_BITS


@compiled
class RandomStream(NamedTuple):
    state: Scalars

    def word(self) -> int:
        """64 random bits."""
        counter = wrapping_sum(self.state.counter, _INCREMENT)
        self.state.counter = counter
        scrambled = counter ^ _SCRAMBLER
        return high_product(counter, scrambled) ^ low_product(counter, scrambled)

    def below(self, bound: int) -> int:
        """Uniform on 0 to bound - 1, for a bound of at most 2^32."""
        # The mask changes nothing, but shows the compiler that an index is not negative.
        return high_product(self.word(), bound) & 0xFFFFFFFF

    def uniform(self) -> float:
        """Uniform on (0, 1]."""
        return ((self.word() & (_FRACTIONS - 1)) + 1) / _FRACTIONS

    def first_of(self, special: int, total: int) -> int:
        """The position of the first of `special` items among `total` in random order.

        Floyd's sampling gives their positions. Its collisions never change the lowest one.
        """
        first = total
        for bound in range(total - special + 1, total + 1):
            first = min(first, self.below(bound))
        return first


def new_random_stream(seed: int = 0) -> RandomStream:
    return RandomStream(Scalars(counter=counter_for(seed)))


def counter_for(seed: int) -> int:
    """Hashed, so that neighbouring seeds start far apart in the stream."""
    digest = hashlib.blake2b(str(seed).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)
