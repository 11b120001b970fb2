"""A set system from sets and their costs."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from problems.data.set_system import SetSystem, uncovered_notes
from problems.data.whole_numbers import as_costs
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "Give a list or a dict of sets, a 0/1 matrix with a column for each set, or a dict such as "
    "{'sets': [[1, 2], [2, 3]], 'costs': [5, 4]}, with a cost of at least 0 for each set."
)


def set_system_instance(value: Any) -> Instance:
    """Sets of anything, listed, named or as a matrix; or a dict of those `sets` and `costs`."""
    sets, costs = value, None
    if isinstance(value, Mapping) and ("sets" in value or "costs" in value):
        if "sets" not in value or not value.keys() <= {"sets", "costs"}:
            raise InputError(_FORM)
        sets, costs = value["sets"], value.get("costs")
    try:
        names = list(sets.keys()) if hasattr(sets, "keys") and not hasattr(sets, "tocoo") else None
        if costs is not None and hasattr(costs, "keys"):
            is_named = isinstance(costs, Mapping) or (names and set(costs.keys()) == set(names))
            costs = [costs[name] for name in names or range(len(costs))] if is_named else costs
        if isinstance(sets, Mapping):
            return replace(_listed_instance(list(sets.values()), costs), labels=names)
        sets = sets if hasattr(sets, "shape") else list(sets)
        if not _is_matrix(sets):
            if hasattr(sets, "columns"):
                raise InputError(f"A data frame must hold only 0 and 1. {_FORM}")
            instance = _listed_instance(list(sets), costs)
        else:
            instance = matrix_instance(sets, costs)
    except KeyError as error:
        raise InputError(f"The set {error} has no cost.") from error
    except TypeError as error:
        raise InputError(_FORM) from error
    return replace(instance, labels=names or range(instance.data.n))


def _is_matrix(sets: Any) -> bool:
    if hasattr(sets, "tocoo"):
        return True
    if hasattr(sets, "shape"):
        return len(sets.shape) == 2 and bool(np.isin(np.asarray(sets), (0, 1)).all())
    if not all(isinstance(row, list | tuple | np.ndarray) for row in sets):
        return False
    are_bits = all(isinstance(x, Real | np.bool_) and x in (0, 1) for row in sets for x in row)
    if not are_bits:
        return False
    # No set lists a member twice.
    repeats = any(len(set(row)) < len(row) for row in sets)
    is_even = len(set(map(len, sets))) == 1
    if repeats and not is_even:
        raise InputError("The rows of the 0/1 matrix differ in length.")
    if is_even and not repeats and len(sets) > 1 and len(sets[0]) == 2:
        raise InputError(
            "These could be sets or the rows of a 0/1 matrix. Write sets as {0, 1}, or give the "
            "matrix as a NumPy array."
        )
    return repeats


def matrix_instance(matrix: Any, costs: Any) -> Instance:
    """A set system from a 0/1 matrix with a row for each element, and a column for each set."""
    matrix = matrix.tocsr() if hasattr(matrix, "tocsr") else np.asarray(matrix)
    if hasattr(matrix, "tocsr") and not np.isin(matrix.data, (0, 1)).all():
        raise InputError(f"The matrix must hold only 0 and 1. {_FORM}")
    row_count, n = matrix.shape
    if costs is not None and np.size(costs) == row_count != n:
        raise InputError(
            f"The matrix has {n} columns, which are the sets, but there are "
            f"{row_count} costs. Transpose it."
        )
    instance = _instance(row_count, n, costs, *matrix.nonzero())
    return replace(instance, layout="a row for each element, a column for each set")


def _listed_instance(given: list[Any], costs: Any) -> Instance:
    numbers: dict[Any, int] = {}
    if any(isinstance(members, Mapping) for members in given):
        raise InputError(_FORM)
    # Sorted, because the order of a Python set of strings differs between processes.
    sets = [sorted(members, key=repr) for members in given]
    rows = [numbers.setdefault(row, len(numbers)) for members in sets for row in members]
    columns = np.arange(len(sets)).repeat(list(map(len, sets)))
    return _instance(len(numbers), len(sets), costs, rows, columns)


def _instance(row_count: int, n: int, costs: Any, rows: Any, columns: Any) -> Instance:
    whole, scale, notes = as_costs([1] * n if costs is None else costs)
    if not (row_count and n == len(whole) > 0 and all(0 <= cost < 2**63 for cost in whole)):
        raise InputError(_FORM)
    sets = SetSystem.from_pairs(row_count, whole, rows, columns).in_units_of(scale)
    return Instance("data", sets, notes=notes + uncovered_notes(sets))


def hypergraph_instance(value: Any) -> Instance:
    """A hitting-set instance from a list of the sets to hit, whose members are the elements."""
    if isinstance(value, SetSystem):
        return Instance("data", value, labels=range(value.n))
    form = "Give the sets to hit as a list, such as [{1, 2}, {2, 3}]."
    if isinstance(value, Mapping) and ("sets" in value or "costs" in value):
        raise InputError(form)
    try:
        value = value.values() if isinstance(value, Mapping) else value
        value = value if hasattr(value, "shape") else list(value)
        if _is_matrix(value):
            instance = matrix_instance(value, None)
            names = list(getattr(value, "columns", ())) or range(instance.data.n)
            return replace(instance, labels=names, layout="a row for each set to hit")
        if hasattr(value, "shape"):
            raise InputError(form)
        sets = [list(members) for members in value]
        labels = sorted({member for members in sets for member in members}, key=repr)
    except TypeError as error:
        raise InputError(form) from error
    if not labels:
        raise InputError(form)
    with suppress(TypeError):  # Names of mixed types stay in the order of their texts.
        labels = sorted(labels)
    places = {label: place for place, label in enumerate(labels)}
    rows = np.arange(len(sets)).repeat(list(map(len, sets)))
    columns = [places[member] for members in sets for member in members]
    system = SetSystem.from_pairs(len(sets), [1] * len(labels), rows, columns)
    return Instance("sets", system, labels=labels)
