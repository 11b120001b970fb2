"""A set system from sets and their costs."""

import operator
from collections.abc import Mapping
from typing import Any

import numpy as np

from problems.data.set_system import SetSystem
from problems.errors import InputError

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
