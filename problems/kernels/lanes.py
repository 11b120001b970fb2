"""Short vectors of a fixed length, which become SIMD registers when compiled.

Kernels say how many lanes they want and LLVM fits those to the CPU, so results never depend on its
vector width. Lanes take `+ - * & | ^ ~ < <= == != >= >`, with the lanes on the left and lanes of
the same type or a number on the right. Uncompiled they are the NumPy arrays defined here.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from problems.kernels.words import wrapped

Lanes = NDArray[Any]

BLOCK = 32
"""The lanes in which a neighbourhood is scanned. A block's mask fits a `uint32`."""

HALF = BLOCK // 2
NOWHERE = 0x80

_CACHE_LINE = 64


def padded(length: int, multiple: int = BLOCK) -> int:
    return max(1, -(-length // multiple)) * multiple


def lane_array(length: int, dtype: DTypeLike, multiple: int = BLOCK) -> NDArray[Any]:
    """Zeros, padded to whole vectors and aligned so that no vector straddles two cache lines."""
    size = padded(length, multiple) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype)


def lane_copy(values: NDArray[Any], dtype: DTypeLike, multiple: int = BLOCK) -> NDArray[Any]:
    """The values as one flat lane array, with each row padded by zeros to whole vectors."""
    rows = np.atleast_2d(values)
    width = padded(rows.shape[1], multiple)
    array = lane_array(len(rows) * width, dtype, multiple)[: len(rows) * width]
    array.reshape(len(rows), width)[:, : rows.shape[1]] = rows
    return array


def narrowest(largest: int, *dtypes: type[np.signedinteger]) -> type[np.signedinteger]:
    """The first of the signed types that holds everything from -largest to largest."""
    for dtype in dtypes:
        if largest <= np.iinfo(dtype).max:
            return dtype
    raise OverflowError(f"{largest} does not fit {np.dtype(dtypes[-1])}")


def get_lanes(array: NDArray[Any], start: int, count: int) -> Lanes:
    """`count` items from `start` on. `count` must be a constant or `Fixed`.

    The array's memory must reach that far. That of a run's subset is padded to a multiple of 64,
    with arbitrary values.
    """
    lanes = np.zeros(count, array.dtype)
    present = array[start : start + count]
    lanes[: len(present)] = present
    return lanes


def set_lanes(array: NDArray[Any], start: int, lanes: Lanes) -> None:
    array[start : start + len(lanes)] = lanes


def same_lanes(array: NDArray[Any], value: float, count: int) -> Lanes:
    """`count` times the value, in the array's type."""
    return np.full(count, value, array.dtype)


def highest_value(array: NDArray[Any]) -> float:
    """What no number of the array's type exceeds."""
    return np.inf if array.dtype.kind == "f" else np.iinfo(array.dtype).max


def where(mask: Lanes, chosen: Lanes, otherwise: Lanes | float) -> Lanes:
    return np.where(mask, chosen, otherwise).astype(chosen.dtype)


def minimum(a: Lanes, b: Lanes | float) -> Lanes:
    return np.minimum(a, b).astype(a.dtype)


def maximum(a: Lanes, b: Lanes | float) -> Lanes:
    return np.maximum(a, b).astype(a.dtype)


def look_up(table: Lanes, places: Lanes) -> Lanes:
    """A shuffle of `BLOCK` bytes, as CPUs have it: each half of the places reads its own half.

    A place counts modulo `HALF`. One with the bit `NOWHERE` gives zero.
    """
    found = table[np.arange(BLOCK) // HALF * HALF + places % HALF]
    return where(places < NOWHERE, found, 0)


def twice(lanes: Lanes) -> Lanes:
    """The lanes, and then the same again."""
    return np.tile(lanes, 2)


def lowest_lane(lanes: Lanes) -> Any:
    return lanes.min().item()


def sum_of_lanes(lanes: Lanes) -> int:
    """The sum of integer lanes, which must fit their type."""
    return int(lanes.sum())


def ones_per_lane(lanes: Lanes) -> Lanes:
    return np.bitwise_count(lanes.view(f"u{lanes.itemsize}")).astype(lanes.dtype)


def count_true(mask: Lanes) -> int:
    return int(np.count_nonzero(mask))


def to_bits(mask: Lanes) -> int:
    """The mask as a word: lane i of at most 64 becomes bit i."""
    return wrapped(int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little"))


def from_bits(word: int, count: int) -> Lanes:
    """The word as a mask: bit i becomes lane i. `count` must be a constant, at most 64."""
    return (np.int64(word) >> np.arange(count)) & 1 == 1
