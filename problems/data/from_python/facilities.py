"""Facilities from a dict with a matrix of costs, or with points."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data.facilities import (
    NO_SERVICE,
    Facilities,
    ServiceDistances,
    checked_demands,
    real_array,
)
from problems.data.from_python.points import index_of, points_from
from problems.data.from_python.series import aligned, is_labelled, places_in
from problems.data.limits import LARGEST_TOTAL
from problems.data.whole_numbers import exact_multiples
from problems.errors import InputError
from problems.instance import Instance

_KEYS = ("costs", "points", "sites", "metric", "opening", "demands")
_FORM = 'Give {"costs": a matrix of clients by sites} or {"points": a row for each point}.'
_SAMPLE = 1000


def facilities_instance(value: Any, n: int | None) -> Instance:
    if n is not None:
        raise InputError("n is for edges and clauses. This data states its own size.")
    if not isinstance(value, Mapping):
        raise InputError(f"A bare {type(value).__name__} may be costs or points. {_FORM}")
    if unknown := [key for key in value if key not in _KEYS]:
        raise InputError.unknown("key", str(unknown[0]), _KEYS)
    given = {key: each for key, each in value.items() if each is not None}
    if ("costs" in given) == ("points" in given):
        raise InputError(f"The data needs either costs or points. {_FORM}")
    return _from_costs(given) if "costs" in given else _from_points(given)


def from_matrix(costs: NDArray[Any], opening: NDArray[Any], demands: Any = None) -> Facilities:
    """In whole multiples of one unit if the numbers allow it, and otherwise in floats."""
    demands = np.ones(len(costs)) if demands is None else checked_demands(demands, len(costs))
    serves = costs < np.inf
    finite = np.where(serves, costs, 0).astype(np.float64, copy=False)
    numbers = np.concatenate([finite.ravel(), opening])
    weights = exact_multiples(demands)
    # A sample spares most matrices of long floats the passes over all of their numbers.
    exact = weights and exact_multiples(numbers[:_SAMPLE]) and exact_multiples(numbers)
    if weights and exact:
        (whole, scale), (multiples, parts) = exact, weights
        if float(np.abs(whole).max()) * max(multiples.max(), parts) <= LARGEST_TOTAL:
            matrix = whole[: costs.size].reshape(costs.shape) * multiples[:, None]
            matrix[~serves] = NO_SERVICE
            with suppress(InputError):  # The penalty for unserved clients may need floats.
                return Facilities(matrix, whole[costs.size :] * parts, scale * parts)
    highest = np.abs(finite).max(1) @ demands + np.abs(opening).sum()
    if (
        LARGEST_TOTAL < highest < np.inf and costs.dtype.kind in "iu"
    ):  # Floats would merge their sums.
        raise InputError("The costs can add up to more than 2^53. Use a larger unit.")
    return Facilities(np.where(serves, finite * demands[:, None], np.inf), opening)


def _from_costs(given: Mapping[str, Any]) -> Instance:
    if idle := [key for key in ("sites", "metric") if key in given]:
        raise InputError(f"{idle[0]} goes with points, and not with costs. Drop it.")
    table = given["costs"]
    if hasattr(table, "toarray"):
        raise InputError("costs is sparse. Give a dense matrix, with inf where there is no cost.")
    costs = real_array("costs", table)
    if costs.ndim != 2 or not costs.size:
        raise InputError(f"costs has the shape {costs.shape}. {_FORM}")
    labels = list(table.columns) if hasattr(table, "columns") else range(costs.shape[1])
    if len(set(labels)) < len(labels):
        raise InputError("The columns of costs repeat a label. Give each site its own.")
    clients = index_of(table, len(costs)) if "demands" in given else range(len(costs))
    demands = _one_each("demands", given.get("demands", 1), clients, "client")
    opening = _one_each("opening", given.get("opening", 0), labels, "site")
    return Instance("data", from_matrix(costs, opening, demands), labels=labels)


def _from_points(given: Mapping[str, Any]) -> Instance:
    sites, labels = clients, names = points_from(given["points"], given.get("metric"))
    if "sites" in given:
        sites, labels = points_from(_in_columns_of(given["points"], given["sites"]), clients.metric)
    demands = _one_each("demands", given.get("demands", 1), names, "point")
    opening = _one_each("opening", given.get("opening", 0), labels, "site")
    return Instance(
        "data", Facilities(ServiceDistances(clients, sites, demands), opening), labels=labels
    )


def _in_columns_of(points: Any, sites: Any) -> Any:
    """The sites with their coordinates in the points' order, if both are data frames."""
    if not all(is_labelled(each) and each.ndim == 2 for each in (points, sites)):
        return sites
    if set(points.columns) != set(sites.columns):
        raise InputError("points and sites have different columns. Give both the same.")
    return sites[points.columns]


def _one_each(name: str, given: Any, labels: Sequence[Any], what: str) -> NDArray[np.float64]:
    """A number for each label, from one number, a list, a dict or a Series."""
    if isinstance(given, Mapping):
        values = list(given.values())
        given = [values[place] for place in places_in(name, list(given), labels)]
    array = real_array(name, aligned(name, given, labels))
    if array.shape not in ((), (len(labels),)):
        raise InputError(
            f"{name} has the shape {array.shape}. Give one number, or one for each {what}: "
            f"{len(labels):,} in all."
        )
    return np.full(len(labels), array, np.float64)
