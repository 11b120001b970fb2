"""Settings as nested dictionaries, and checks that give a value its one canonical type."""

import json
from collections.abc import Collection
from typing import Any

from algorithms.parameters import is_number, is_whole
from problems.data.limits import MOST_ELEMENTS
from problems.errors import InputError

Tree = dict[str, Any]
LARGEST_COUNT = 2**62
"""Leaves room in a 64-bit counter."""
MOST_ON_AN_AXIS = 100_000


def merged(*layers: Tree) -> Tree:
    """Later layers win. Dictionaries merge, and everything else is replaced."""
    result: Tree = {}
    for layer in layers:
        for key, value in layer.items():
            below = result.get(key)
            if isinstance(value, dict):
                value = merged(below if isinstance(below, dict) else {}, value)
            result[key] = value
    return result


def without(tree: Tree, *keys: str) -> Tree:
    return {key: value for key, value in tree.items() if key not in keys}


def refusal(key: str, value: Any, wanted: str) -> InputError:
    return InputError(f"{key} must be {wanted}, not {shown(value)}.")


def shown(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=repr)


def count(key: str, value: Any, least: int = 1, most: int = LARGEST_COUNT) -> int:
    if not is_whole(value) or value < least:
        raise refusal(key, value, f"a whole number of at least {least}")
    if value > most:
        raise refusal(key, value, f"at most {most:,}")
    return int(value)


def element_count(key: str, value: Any) -> int:
    return count(key, value, most=MOST_ELEMENTS)


def number(key: str, value: Any) -> float:
    if not is_number(value):
        raise refusal(key, value, "a number")
    return int(value) if is_whole(value) else float(value)


def seconds(key: str, value: Any) -> float | None:
    if value is None:
        return None
    if not is_number(value) or not 0 < value <= LARGEST_COUNT:
        raise refusal(key, value, "a number of seconds above 0")
    return float(value)


def text(key: str, value: Any) -> str:
    """A number passes, since a folder or an instance may be called 2024."""
    if not (isinstance(value, str) or is_number(value)) or value == "":
        raise refusal(key, value, "one name")
    return str(value)


def optional_text(key: str, value: Any) -> str | None:
    return None if value is None else text(key, value)


def flag(key: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise refusal(key, value, "true or false")
    return value


def axis(key: str, value: Any) -> list[Any]:
    """One value or a list of them, as a list."""
    if value == []:
        raise InputError(f"{key} is an empty list, so there is nothing to run.")
    return list(value) if isinstance(value, list) else [value]


def names(key: str, value: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text(key, item) for item in axis(key, value)))


def section(key: str, value: Any) -> Tree:
    if value is not None and not isinstance(value, dict):
        raise refusal(key, value, f"set key by key, as in {key}.KEY=VALUE")
    return value or {}


def known_keys(tree: Tree, known: Collection[str], prefix: str = "") -> None:
    for key in tree:
        if key not in known:
            raise InputError.unknown("key", prefix + key, [prefix + name for name in known])
