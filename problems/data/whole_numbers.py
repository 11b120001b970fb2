"""Real numbers as whole multiples of one unit, which keeps their sums exact."""

import math
from collections.abc import Iterable
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import LARGEST_TOTAL, MOST_DIGITS
from problems.errors import InputError

_ROOM = 8
"""A quadratic form counts each number up to this many times."""
_LARGEST_DENOMINATOR = 10**6
_ROUNDED = " were rounded to "


class Rounding(IntEnum):
    """What an instance's numbers lost on their way to whole ones."""

    NONE = 0
    OBJECTIVE = 1
    RULES = 2
    """Some subset may be feasible by the user's numbers, and not by ours."""

    @classmethod
    def told_by(cls, notes: Iterable[str]) -> "Rounding":
        rounded = [note.partition(_ROUNDED)[0] for note in notes if _ROUNDED in note]
        return cls.RULES if "The weights" in rounded else cls(bool(rounded))


def rounding_note(what: str, places: int) -> str:
    """The note by which `Rounding` is known. Only a knapsack's `weights` are rules."""
    return f"The {what}{_ROUNDED}{places} decimal places, to keep their sums exact."


def as_whole(
    values: NDArray[np.float64], room: float = _ROOM
) -> tuple[NDArray[np.int64], int, tuple[str, ...]]:
    """The multiples, their scale, and a note if the numbers had to be rounded.

    Their sum times `room` stays exact.
    """
    total = room * float(np.abs(values).sum())
    if not total <= LARGEST_TOTAL:
        raise InputError("The numbers must be finite, and add up to at most 2^50. Scale them down.")
    if exact := exact_multiples(values, room):
        return *exact, ()
    places = _places_within(total)[-1]
    whole = np.rint(values * 10.0**places).astype(np.int64)
    return whole, 10**places, (rounding_note("numbers", places),)


def unrounded(values: Any) -> NDArray[Any]:
    """An array of numbers. It holds objects where floats would round whole numbers among them."""
    array = np.asarray(values)
    may_round = array.dtype.kind == "f" and (np.isfinite(array) & (abs(array) >= 2**53)).any()
    return np.asarray(values, object) if may_round else array


def exact_multiples(
    values: NDArray[np.float64], room: float = 1
) -> tuple[NDArray[np.int64], int] | None:
    """The multiples and their scale, if the numbers are short decimals or simple fractions."""
    total = room * float(np.abs(values).sum())
    if not total <= LARGEST_TOTAL:
        return None
    for places in _places_within(total):
        whole = np.rint(values * 10.0**places)
        if np.array_equal(whole / 10.0**places, values):
            return whole.astype(np.int64), 10**places
    scale = common_denominator(values, LARGEST_TOTAL / total)
    return (np.rint(values * scale).astype(np.int64), scale) if scale else None


def _places_within(total: float) -> list[int]:
    return [places for places in range(MOST_DIGITS + 1) if total * 10.0**places <= LARGEST_TOTAL]


def common_denominator(values: NDArray[Any], most: float) -> int | None:
    """A small one, if the numbers are the floats of simple fractions, such as thirds."""
    scale = 1
    while (others := values[np.rint(values * scale) / scale != values]).size:
        fraction = Fraction(float(others[0])).limit_denominator(_LARGEST_DENOMINATOR)
        finer = math.lcm(scale, fraction.denominator)
        if finer == scale or finer > min(most, _LARGEST_DENOMINATOR):
            return None
        scale = finer
    return scale


def as_costs(values: Iterable[Any]) -> tuple[list[int], int, tuple[str, ...]]:
    """Like `as_whole`, but whole numbers of any size stay exact. Raises TypeError for others."""
    listed = [each.as_py() if hasattr(each, "as_py") else each for each in values]  # Arrow's.
    if all(isinstance(value, Integral) for value in listed):
        return list(map(int, listed)), 1, ()
    if not all(isinstance(value, Real | Decimal) for value in listed):
        raise TypeError("expected numbers")
    whole, scale, notes = as_whole(np.array(listed, np.float64))
    return whole.tolist(), scale, notes or float_notes(listed)


def float_notes(values: Iterable[Any]) -> tuple[str, ...]:
    """A note of rounding, if a Decimal or a Fraction is not what its float stands for."""
    return (f"The numbers{_ROUNDED}floats.",) * any(map(exceeds_float, values))


def exceeds_float(value: Any) -> bool:
    if not (isinstance(value, Decimal | Fraction) and math.isfinite(value)):
        return False
    near = float(value)
    simple = Fraction(near).limit_denominator(_LARGEST_DENOMINATOR)
    return Fraction(value) not in (Fraction(str(near)), simple)


def unscaled(total: int, scale: int) -> float:
    return total if scale == 1 else total / scale


def scaled_cost(cost: float, scale: int) -> float:
    """The most whole units of `1 / scale` that are within the cost.

    A sum of floats such as 0.1 + 0.2, or a third, is taken for the multiple that it stands for.
    """
    if scale == 1:
        return cost
    units = Fraction(str(cost)) * scale
    return round(units) if math.isclose(units, round(units), rel_tol=1e-14) else math.floor(units)
