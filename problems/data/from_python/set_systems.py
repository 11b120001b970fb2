"""A set system from sets and their costs."""

import operator
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from problems.data.set_system import SetSystem
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "Give a list of sets, or a dict such as {'sets': [[1, 2], [2, 3]], 'costs': [5, 4]}, with a "
    "whole cost of at least 0 for each set."
)


def set_system_from(value: Any) -> SetSystem:
    """A list of sets of anything, or a dict of those `sets` and their `costs`."""
    given = value if isinstance(value, Mapping) else {"sets": value}
    numbers: dict[Any, int] = {}
    try:
        # Sorted, because the order of a Python set of strings differs between processes.
        sets = [sorted(members, key=repr) for members in given["sets"]]
        rows = [numbers.setdefault(row, len(numbers)) for members in sets for row in members]
        costs = list(map(operator.index, given.get("costs", [1] * len(sets))))
    except (KeyError, TypeError) as error:
        raise InputError(_FORM) from error
    is_sound = rows and len(costs) == len(sets) and given.keys() <= {"sets", "costs"}
    if not (is_sound and all(0 <= cost < 2**63 for cost in costs)):
        raise InputError(_FORM)
    columns = np.arange(len(sets)).repeat(list(map(len, sets)))
    return SetSystem.from_pairs(len(numbers), costs, rows, columns)


def hypergraph_instance(value: Any) -> Instance:
    """A list of the sets to hit. Their members are the elements."""
    if isinstance(value, SetSystem):
        return Instance("data", value, labels=range(value.n))
    form = "Give the sets to hit as a list, such as [{1, 2}, {2, 3}]."
    if isinstance(value, Mapping) or hasattr(value, "shape"):
        raise InputError(form)
    try:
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
