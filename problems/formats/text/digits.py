"""Parsing many whole numbers at once, eight digits at a time in a 64-bit word."""

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import MOST_DIGITS

_EACH_BYTE = 0x0101010101010101
_PADDING = 24  # Three words, which cover MOST_DIGITS.
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * count) for count in range(9)], np.uint64)


def parse_digits(
    text: NDArray[np.uint8], ends: NDArray[np.int64], lengths: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The number in each `text[end - length:end]`, and whether that is 1 to 18 digits."""
    padded = np.concatenate([np.zeros(_PADDING, np.uint8), text])
    overlapping = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    values = np.zeros(len(ends), np.uint64)
    valid = (lengths > 0) & (lengths <= MOST_DIGITS)
    for done in range(0, min(int(lengths.max(initial=0)), MOST_DIGITS), 8):
        words = overlapping[_PADDING - 8 - done :][ends]
        words ^= ord("0") * _EACH_BYTE
        words &= _LAST_BYTES.take(lengths - done, mode="clip")
        # Adding 0x76 sets a byte's top bit if it is above 9.
        valid &= (words | (words + 0x76 * _EACH_BYTE)) & (0x80 * _EACH_BYTE) == 0
        values += _eight_digits(words) * 10**done
    return values.view(np.int64), valid


def _eight_digits(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Join neighbouring bytes to pairs of digits, these to fours, and these to eights."""
    for digits, kept in ((1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF)):
        words *= (10**digits << 8 * digits) + 1
        words >>= 8 * digits
        words &= kept
    return words
