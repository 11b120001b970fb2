"""Checks that an algorithm's parameters make on themselves."""

import math
from numbers import Real
from typing import Any

from problems.errors import InputError

NEVER = 2**62
"""A count that no run reaches, for a limit that is switched off."""


def require_count(owner: object, name: str, least: int, most: int = NEVER) -> None:
    """Refuse a parameter that is no whole number in range, and store an int: 1e3 becomes 1000."""
    value = getattr(owner, name)
    if not (is_whole(value) and least <= value <= most):
        span = f"of at least {least}" if most == NEVER else f"from {least} to {most}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}.")
    object.__setattr__(owner, name, int(value))


def require_between(owner: object, name: str, above: float, below: float = math.inf) -> None:
    """Refuse a parameter that is not strictly between the bounds, and store it as a float."""
    value = getattr(owner, name)
    if not (is_number(value) and above < value < below):
        span = f"above {above:g}" + (f" and below {below:g}" if below < math.inf else "")
        raise InputError(f"{name} must be a number {span}, not {value!r}.")
    object.__setattr__(owner, name, float(value))


def require_switch(owner: object, name: str) -> None:
    if not isinstance(value := getattr(owner, name), bool):
        raise InputError(f"{name} must be true or false, not {value!r}.")


def is_number(value: object) -> bool:
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def is_whole(value: Any) -> bool:
    """Whether the value is a whole number. 1e7 is, although YAML reads it as a float."""
    return is_number(value) and value == int(value)
