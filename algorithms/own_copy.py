"""Copies of parameters, so that what one run does to a list reaches no other."""

import copy
from functools import partial
from typing import Any

from algorithms.algorithm import Algorithm


def own_copy(value: Any) -> Any:
    """A deep copy of an algorithm or parameter. Functions and what cannot be copied are shared."""
    if isinstance(value, Algorithm):
        own = copy.copy(value)
        for name, held in getattr(value, "__dict__", {}).items():
            if name != "_instance":  # Only a run that reads it pays for a copy.
                object.__setattr__(own, name, own_copy(held))
        return own
    if type(value) is partial:
        return partial(value.func, *map(own_copy, value.args), **own_copy(value.keywords))
    if type(value) is dict:
        return {key: own_copy(each) for key, each in value.items()}
    # Numba's functions wrap one, and a sentinel is known by its identity.
    if hasattr(value, "__wrapped__") or type(value) is object:
        return value
    try:
        return copy.deepcopy(value)
    except Exception:  # Such as a lock, a pool or an open file.
        return value
