"""The random numbers of one run, the same compiled and uncompiled.

A linear congruential generator modulo 2^64. Its upper bits are the good ones, and bounded numbers
use only those. Whole words pass through SplitMix64's mixing function.
"""

import hashlib
import math
from typing import NamedTuple

import numpy as np

from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import high_product, low_product, wrapped, wrapping_sum

# From Steele and Vigna's tables of spectrally good multipliers.
_MULTIPLIER = wrapped(0xD1342543DE82EF95)
_FIRST_MIXER = wrapped(0xBF58476D1CE4E5B9)
_SECOND_MIXER = wrapped(0x94D049BB133111EB)
_FRACTIONS = 1 << 53

# Marsaglia and Tsang's ziggurat gives exponential numbers without a logarithm.
LAYER_BITS = 8
TAIL_START = 7.69711747013105
"""The one value at which 256 layers of equal area close at the top of the curve."""


def _widths() -> list[float]:
    area = (TAIL_START + 1) * math.exp(-TAIL_START)
    # The base layer is widened by the area of the tail.
    widths = [TAIL_START + 1, TAIL_START]
    while len(widths) < 1 << LAYER_BITS:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return [*widths, 0.0]


WIDTHS = np.array(_widths())
HEIGHTS = np.array([math.exp(-width) for width in WIDTHS])


@compiled
class RandomStream(NamedTuple):
    state: Scalars

    def start(self, key: int) -> None:
        self.state.word = key

    def word(self) -> int:
        """64 random bits."""
        word = low_product(_folded(self._advance(), 30), _FIRST_MIXER)
        return _folded(low_product(_folded(word, 27), _SECOND_MIXER), 31)

    def below(self, bound: int) -> int:
        """Uniform on 0 to bound - 1, for a bound of at most 2^32."""
        # The mask changes nothing, but shows the compiler that an index is not negative.
        return high_product(self._advance(), bound) & 0xFFFFFFFF

    def uniform(self) -> float:
        """Uniform on (0, 1]."""
        return (((self._advance() >> 11) & (_FRACTIONS - 1)) + 1) / _FRACTIONS

    def exponential(self) -> float:
        """An exponential number with mean 1."""
        skipped = 0.0
        while True:
            word = self._advance()
            layer = (word >> (64 - LAYER_BITS)) & ((1 << LAYER_BITS) - 1)
            x = ((word >> (32 - LAYER_BITS)) & 0xFFFFFFFF) / (1 << 32) * WIDTHS[layer]
            if not rarely(x >= WIDTHS[layer + 1]):
                return skipped + x
            if layer == 0:
                skipped += TAIL_START  # The tail is the whole distribution over again.
            else:
                rise = self.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer])
                if HEIGHTS[layer] + rise < math.exp(-x):
                    return skipped + x

    def first_of(self, special: int, total: int) -> int:
        """The position of the first of `special` items among `total` in random order.

        Floyd's sampling gives their positions. Its collisions never change the lowest one.
        """
        first = total
        for bound in range(total - special + 1, total + 1):
            first = min(first, self.below(bound))
        return first

    def _advance(self) -> int:
        self.state.word = wrapping_sum(low_product(self.state.word, _MULTIPLIER), 1)
        return self.state.word


@compiled
def _folded(word: int, shift: int) -> int:
    return word ^ ((word >> shift) & ((1 << (64 - shift)) - 1))


def new_random_stream(seed: int = 0) -> RandomStream:
    stream = RandomStream(Scalars(word=0))
    stream.start(key_for(seed))
    return stream


def key_for(seed: int) -> int:
    """The stream's first state for a seed. Hashed, so that neighbouring seeds start far apart."""
    digest = hashlib.blake2b(str(seed).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)
