"""Knapsack items from arrays, or from a data frame."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from problems.data.from_python.series import aligned, is_gap, is_labelled, places_in, position_notes
from problems.data.item_columns import CAPACITY, item_columns
from problems.data.items import Items, RoundedItems
from problems.data.limits import LARGEST_TOTAL, MOST_DIGITS
from problems.data.read_options import applied_options
from problems.data.titles import shown, titled
from problems.data.whole_numbers import (
    common_denominator,
    exceeds_float,
    rounding_note,
    scaled_cost,
)
from problems.errors import InputError
from problems.instance import Instance

_KEYS = ("profits", "weights", "capacities")
_SYNONYMS = {"values": "profits", "capacity": "capacities"}
_FORM = (
    "A knapsack is a dict such as {'profits': [6, 5], 'weights': [[3, 2]], 'capacities': [4]}, "
    "with a row of weights for each capacity, or a data frame with a row for each item."
)


def items_instance(value: Any, n: int | None) -> Instance:
    if isinstance(value, tuple | list) and len(value) in (2, 3):
        value = dict(zip(_KEYS if len(value) == 3 else ("items", "capacities"), value, strict=True))
    value = {"items": value} if hasattr(value, "columns") else value
    if not isinstance(value, Mapping):
        raise InputError(_FORM)
    value = {_SYNONYMS.get(key, key): entry for key, entry in value.items()}
    if capacity := applied_options().capacity:
        value["capacities"] = capacity
    if hasattr(value.get("items"), "columns") and value.keys() <= {"items", "capacities"}:
        return _frame_instance(value["items"], value.get("capacities"), n)
    if set(value) != set(_KEYS):
        raise InputError(_FORM)
    names = list(value["profits"].keys()) if hasattr(value["profits"], "keys") else None
    said = () if names else position_notes("weights", value["weights"])
    if is_labelled(frame := value["weights"]) and frame.ndim == 2:
        is_turned = names is not None and set(frame.columns) != set(frame.index) == set(names)
        value["weights"] = frame = frame.T if is_turned else frame
        value["capacities"] = aligned("capacities", value["capacities"], frame.index)
    value = {key: _in_order(names, key, value[key]) for key in _KEYS}
    profits, weights, capacities = (_array(key, value[key]) for key in _KEYS)
    weights, capacities = np.atleast_2d(weights), np.atleast_1d(capacities)
    if profits.ndim != 1 or capacities.ndim != 1 or not capacities.size:
        raise InputError(_FORM)
    if weights.shape != (wanted := (len(capacities), len(profits))):
        raise InputError(f"weights has the shape {weights.shape}, not {wanted}. {_FORM}")
    if n not in (None, len(profits)):
        raise InputError(f"n is {n}, but there are {len(profits)} profits.")
    given: dict[str, Any] = {"given_weights": weights.copy(), "given_capacities": capacities.copy()}
    profit_scale = _denominator(profits) or 1
    profits = np.rint(profits * profit_scale) if profit_scale > 1 else profits
    if scale := _denominator(weights, capacities):
        weights = np.rint(weights * scale)
        capacities = np.array([scaled_cost(each, scale) for each in capacities.tolist()])
    profit_places, weight_places = _fitting(profits), _fitting(weights, capacities)
    # Weights round up and capacities down, so that whatever fits here does fit.
    items = Items(
        _scaled("profits", profits, profit_places, ROUND_HALF_EVEN),
        _scaled("weights", weights, weight_places, ROUND_CEILING),
        _scaled("capacities", capacities, weight_places, ROUND_FLOOR),
        profit_scale * 10**profit_places,
    )
    if weight_places < _places(weights):
        items = RoundedItems(**vars(items), **given)
    rounded = (("profits", profits, profit_places), ("weights", weights, weight_places))
    notes = [rounding_note(key, kept) for key, array, kept in rounded if kept < _places(array)]
    return Instance("items", items, labels=names or range(items.n), notes=(*said, *notes))


def _denominator(array: np.ndarray, *others: np.ndarray) -> int | None:
    """That of simple fractions, such as thirds, which no number of decimal places would hold."""
    if array.dtype.kind != "f" or _fitting(array, *others) == _places(array):
        return None
    return common_denominator(array, LARGEST_TOTAL / float(max(1, *map(np.sum, (array, *others)))))


def _frame_instance(frame: Any, capacities: Any, n: int | None) -> Instance:
    """A row for each item. Capacities may be named by their columns, or be a column themselves."""
    keys = list(getattr(frame, "column_names", frame.columns))
    titles, cells = list(map(str, keys)), [np.asarray(frame[key]) for key in keys]
    if not (places := item_columns(titles, applied_options().columns)):
        raise InputError("Say which columns count, as in columns=['PROFIT', 'WEIGHT'].")
    profit, *weights = places
    if hasattr(capacities, "keys"):
        order = places_in("capacities", capacities.keys(), [titles[place] for place in weights])
        capacities = np.array([each for _, each in capacities.items()])[order]
    elif capacities is None:
        stated = (cells[place] for place in titled(CAPACITY, titles))
        capacities = [c for column in stated for c in dict.fromkeys(column) if not is_gap(c)]
    if np.size(capacities) != len(weights):
        raise InputError(
            f"Give capacity= a number for each column of weights: {shown(weights, titles)}."
        )
    instance = items_instance((cells[profit], [cells[place] for place in weights], capacities), n)
    if len(set(labels := list(getattr(frame, "index", instance.labels or ())))) < len(labels):
        raise InputError("The data frame's index repeats a label. Give each item its own.")
    layout = f"profits in {shown([profit], titles)}; weights in {shown(weights, titles)}"
    return replace(instance, labels=labels, layout=layout)


def _in_order(names: list[Any] | None, key: str, given: Any) -> Any:
    """Put a dict's or a pandas series' values in the order of `names`, whichever it has."""
    if names is None or key == "capacities":
        return given
    if isinstance(given, list | tuple):
        return [_in_order(names, key, row) for row in given]
    if not hasattr(given, "keys"):
        return given
    if len(set(names)) < len(names) or set(given.keys()) != set(names):
        raise InputError("profits and weights must name the same items, each once. Or give lists.")
    return np.transpose([given[name] for name in names])


def _array(key: str, value: Any) -> np.ndarray:
    try:
        given = np.asarray(value)
        array = given if given.dtype.kind in "iuf" else given.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{key} is not an array of numbers. {_FORM}") from error
    if not (np.isfinite(array) & (array >= 0)).all():
        raise InputError(f"{key} must be finite, and not negative.")
    if given.dtype == object and any(map(exceeds_float, given.flat)):
        ratios = (Fraction(str(each)) for each in given.flat)
        return np.reshape([Decimal(r.numerator) / r.denominator for r in ratios], given.shape)
    return array


def _decimals(array: np.ndarray) -> list[Decimal]:
    """The numbers as they print, so that 0.1 + 0.2 fits a capacity of 0.3."""
    return [Decimal(str(number)).normalize() for number in array.flat]


def _places(array: np.ndarray) -> int:
    return max([0, *(-int(number.as_tuple().exponent) for number in _decimals(array))])


def _fitting(array: np.ndarray, *others: np.ndarray) -> int:
    """How many decimal places to keep: all that it has, or as many as leave the sums exact."""
    places = min(_places(array), MOST_DIGITS)
    total = max(sum(_decimals(each), Decimal()) for each in (array, *others))
    while places and max(total, 1) * 10**places > LARGEST_TOTAL - array.size:
        places -= 1
    return places


def _scaled(key: str, array: np.ndarray, places: int, rounding: str) -> np.ndarray:
    whole = [int(number.scaleb(places).to_integral(rounding)) for number in _decimals(array)]
    if sum(whole) > LARGEST_TOTAL:
        raise InputError(f"The {key} are too large for exact sums. Use a larger unit.")
    return np.array(whole, np.int64).reshape(array.shape)
