"""Operations on words and arrays that are an instruction or two when compiled.

A word is a signed 64-bit int. These definitions are the specification, and what runs uncompiled.
"""

import ctypes
import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

INDEX = 0xFFFFFFFF
"""A mask that changes nothing, but shows the compiler that an index is not negative."""
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
"""Gives a Python function from a word to a word an address."""
_WORDS = 1 << 64


def wrapped(number: int) -> int:
    """The number's low 64 bits, as a word."""
    return (number + _WORDS // 2) % _WORDS - _WORDS // 2


def wrapping_sum(a: int, b: int) -> int:
    return wrapped(int(a) + int(b))


def low_product(a: int, b: int) -> int:
    return wrapped(int(a) * int(b))


def high_product(a: int, b: int) -> int:
    """The upper half of the 128-bit product of two words read as unsigned."""
    return wrapped((int(a) % _WORDS) * (int(b) % _WORDS) >> 64)


def count_ones(word: int) -> int:
    return (int(word) % _WORDS).bit_count()


def nth_one(word: int, rank: int) -> int:
    """The position of the set bit that has `rank` set bits below it."""
    word = int(word)
    for _ in range(rank):
        word &= word - 1
    return (word & -word).bit_length() - 1


def item_at(array: NDArray[Any], index: int) -> int:
    """`array[index]` as a word, without the check for an index that counts from the end."""
    return int(array[index])


def word_at(array: NDArray[np.uint8], start: int) -> int:
    """The eight bytes from `start` on."""
    return int(array[start : start + 8].view(np.int64)[0])


def half_word_at(array: NDArray[np.uint8], start: int) -> int:
    """The four bytes from `start` on, as an unsigned number."""
    return int(array[start : start + 4].view(np.uint32)[0])


def membership(subset: NDArray[np.bool_], element: int) -> int:
    """1 if the element is in the subset, and 0 if not."""
    return int(subset[element])


def toggle(subset: NDArray[np.bool_], element: int, mask: int) -> None:
    """Flip the element if the mask is all ones, and leave it if that is zero."""
    subset[element] ^= mask != 0


def mask_of(condition: bool) -> int:
    """All ones or zero, in a way that the compiler cannot turn back into a branch."""
    return -int(condition)


def list_at(entries: NDArray[Any], starts: NDArray[Any], index: int) -> Iterable[int]:
    """One of many lists that lie end to end, without the checks that a slice makes."""
    return entries[starts[index] : starts[index + 1]]


def read_afresh(cell: NDArray[np.int64]) -> int:
    """`cell[0]`, read from memory every time, because another thread may write it."""
    return int(cell[0])


def thread_seconds() -> float:
    """The CPU time of the calling thread. It is a call to the system."""
    return time.thread_time()


def call_back(address: int, word: int) -> int:
    """What the `CALLBACK` at this address returns for the word."""
    return int(CALLBACK(int(address))(int(word)))
