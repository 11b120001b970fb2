"""Real numbers as whole multiples of a power of ten, which keeps their sums exact."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import LARGEST_TOTAL, MOST_DIGITS
from problems.errors import InputError

_ROOM = 8
"""A quadratic form counts each number up to this many times."""


def as_whole(values: NDArray[np.float64]) -> tuple[NDArray[np.int64], int, tuple[str, ...]]:
    """The multiples, the power of ten, and a note if the numbers had to be rounded."""
    total = _ROOM * float(np.abs(values).sum())
    if not total <= LARGEST_TOTAL:
        raise InputError("The numbers must be finite, and add up to at most 2^50. Scale them down.")
    for places in range(MOST_DIGITS + 1):
        whole = np.rint(values * 10.0**places)
        is_exact = np.array_equal(whole / 10.0**places, values)
        if is_exact or total * 10.0 ** (places + 1) > LARGEST_TOTAL:
            break
    notes = () if is_exact else (f"The numbers were rounded to {places} decimal places.",)
    return whole.astype(np.int64), 10**places, notes


def as_costs(values: Iterable[Any]) -> tuple[list[int], int, tuple[str, ...]]:
    """Like `as_whole`, but whole numbers of any size stay exact. Raises TypeError for others."""
    listed = list(values)
    if all(isinstance(value, Integral) for value in listed):
        return list(map(int, listed)), 1, ()
    if not all(isinstance(value, Real | Decimal) for value in listed):
        raise TypeError("expected numbers")
    whole, scale, notes = as_whole(np.array(listed, np.float64))
    return whole.tolist(), scale, notes


def unscaled(total: int, scale: int) -> float:
    return total if scale == 1 else total / scale


def scaled_cost(cost: float, scale: int) -> float:
    """The cost times the scale. Through its text, 0.29 is 29 hundredths and not a shade less."""
    return cost if scale == 1 else math.floor(Fraction(str(cost)) * scale)
