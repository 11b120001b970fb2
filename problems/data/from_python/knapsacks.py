"""Knapsack items from arrays."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from problems.data.items import Items
from problems.data.limits import LARGEST_TOTAL
from problems.errors import InputError
from problems.instance import Instance

_KEYS = ("profits", "weights", "capacities")
_FORM = (
    "A knapsack is a dict such as {'profits': [6, 5], 'weights': [[3, 2]], 'capacities': [4]}, "
    "with a row of weights for each capacity."
)


def items_instance(value: Any, n: int | None) -> Instance:
    if isinstance(value, tuple | list) and len(value) == len(_KEYS):
        value = dict(zip(_KEYS, value, strict=True))
    if not isinstance(value, Mapping) or set(value) != set(_KEYS):
        raise InputError(_FORM)
    profits, weights, capacities = (_array(key, value[key]) for key in _KEYS)
    weights, capacities = np.atleast_2d(weights), np.atleast_1d(capacities)
    if profits.ndim != 1 or capacities.ndim != 1 or not capacities.size:
        raise InputError(_FORM)
    if weights.shape != (wanted := (len(capacities), len(profits))):
        raise InputError(f"weights has the shape {weights.shape}, not {wanted}. {_FORM}")
    if n not in (None, len(profits)):
        raise InputError(f"n is {n}, but there are {len(profits)} profits.")
    profit_places, weight_places = _places(profits), _places(weights)
    items = Items(
        _scaled("profits", profits, profit_places),
        _scaled("weights", weights, weight_places),
        _scaled("capacities", capacities, weight_places),
        10**profit_places,
    )
    return Instance("items", items, labels=range(items.n))


def _array(key: str, value: Any) -> np.ndarray:
    try:
        array = np.asarray(value)
        array = array if array.dtype.kind in "iuf" else array.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{key} is not an array of numbers. {_FORM}") from error
    if not (np.isfinite(array) & (array >= 0)).all():
        raise InputError(f"{key} must be finite, and not negative.")
    return array


def _decimals(array: np.ndarray) -> list[Decimal]:
    """As they print, so that 0.1 + 0.2 fits a capacity of 0.3."""
    return [Decimal(str(number)).normalize() for number in array.flat]


def _places(array: np.ndarray) -> int:
    return max([0, *(-int(number.as_tuple().exponent) for number in _decimals(array))])


def _scaled(key: str, array: np.ndarray, places: int) -> np.ndarray:
    """Rounded down, which only a capacity can need."""
    whole = [int(number.scaleb(places)) for number in _decimals(array)]
    if sum(whole) > LARGEST_TOTAL or 10**places > LARGEST_TOTAL:
        raise InputError(
            f"With {places} decimal places, the {key} are too large for exact sums. "
            "Round them, as with numpy.round(values, 6)."
        )
    return np.array(whole, np.int64).reshape(array.shape)
