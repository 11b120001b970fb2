"""Settings as nested dictionaries, and checks that give a value its one canonical type."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from enum import Enum
from math import prod
from os import PathLike
from typing import Any

from algorithms.parameters import is_number, is_whole
from problems.data.limits import MOST_ELEMENTS
from problems.errors import InputError

Tree = dict[str, Any]
_MOST_GIGABYTES = 100_000
LARGEST_COUNT = 2**62
"""Leaves room in a 64-bit counter."""
MOST_ON_AN_AXIS = 100_000
_MOST_CELLS = 1_000_000
_MOST_SEEDS = 10**8
CALL = re.compile(r"\s*(choice|range|interval|tag|sort|shuffle|int|float|str|bool)\s*\(")
"""The start of a function of Hydra's grammar."""


class _Missing(Enum):
    MISSING = "???"

    def __str__(self) -> str:
        return str(self.value)


MISSING = _Missing.MISSING
"""A value that YAML leaves to be given elsewhere. The same text from Python is only text."""


def merged(*layers: Tree) -> Tree:
    """The layers as one. Dictionaries merge, and otherwise the later layer wins."""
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
    message = f"{key} must be {wanted}, not {shown(value)}."
    if isinstance(value, str) and (call := CALL.match(value)):
        message += f" In YAML and Python, list the values: {call[1]}() is for KEY=VALUE arguments."
    return InputError(message)


def shown(value: Any) -> str:
    return json.dumps(
        value,
        ensure_ascii=False,
        default=lambda other: other.value if other is MISSING else repr(other),
    )


def count(key: str, value: Any, least: int = 1, most: int = LARGEST_COUNT) -> int:
    if not is_whole(value) or value < least:
        raise refusal(key, value, f"a whole number of at least {least}")
    if value > most:
        raise refusal(key, value, f"at most {most:,}")
    return int(value)


def element_count(key: str, value: Any) -> int:
    return count(key, value, most=MOST_ELEMENTS)


def limit(key: str, value: Any) -> int | None:
    """A count, or None for no limit."""
    return None if value is None else count(key, value)


def seed_count(key: str, value: Any) -> int:
    if isinstance(value, list):
        raise InputError(
            "seeds is how many seeds to run, not a list of them: seeds=3 first_seed=5 runs "
            "seeds 5, 6 and 7."
        )
    return count(key, value, most=_MOST_SEEDS)


def shard(key: str, value: Any) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", str(value))
    if match is None or int(match[2]) == 0:
        raise refusal(key, value, "I/N, such as 0/4 for the first of four shares")
    index, shares = int(match[1]), int(match[2])
    if index >= shares:
        raise InputError(
            f"{key}={value}: shares count from 0, so they are 0/{shares} to {shares - 1}/{shares}."
        )
    return index, shares


def share(key: str, value: Any) -> float:
    if not 0 < number(key, value) < 1:
        raise refusal(key, value, "above 0 and below 1")
    return float(value)


def number(key: str, value: Any) -> float:
    if not is_number(value):
        raise refusal(key, value, "a number")
    return int(value) if is_whole(value) else float(value)


def seconds(key: str, value: Any) -> float:
    if not is_number(value) or not 0 < value <= LARGEST_COUNT:
        raise refusal(key, value, "a number of seconds above 0")
    return float(value)


def gigabytes(key: str, value: Any) -> float:
    if not is_number(value) or not 0 < value <= _MOST_GIGABYTES:
        raise refusal(key, value, f"a number of GB above 0, and at most {_MOST_GIGABYTES:,}")
    return float(value)


def text(key: str, value: Any) -> str:
    """One name. A number passes, since a folder or an instance may be called 2024."""
    if not (isinstance(value, str) or is_number(value)) or value == "":
        raise refusal(key, value, "one name")
    return value if isinstance(value, str) else str(value)  # An interpolation stays one.


def optional_text(key: str, value: Any) -> str | None:
    return None if value is None else text(key, value)


def choice(key: str, value: Any, options: Collection[str]) -> str:
    if (name := text(key, value)) not in options:
        raise InputError.unknown(key, name, options)
    return name


def path(key: str, value: Any) -> str | PathLike[str]:
    if not isinstance(value, str | PathLike):
        raise refusal(key, value, "a path")
    return value


def optima(key: str, value: Any) -> Tree | str:
    if not isinstance(value, dict | str):
        raise refusal(key, value, f"a CSV file, or set as {key}.INSTANCE=VALUE")
    return value


def elements(key: str, value: Any) -> list[Any]:
    """A list of elements' names. One alone needs no brackets."""
    return list(value) if is_several(value) else [value]


def is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def labels(key: str, value: Any) -> list[Any]:
    listed = list(value) if isinstance(value, Iterable) else [value]
    if len(set(map(str, listed))) < len(listed):
        raise InputError("Two elements have the same label. Give each its own.")
    return listed


def flag(key: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise refusal(key, value, "true or false")
    return value


def axis(key: str, value: Any) -> list[Any]:
    """One value or a list of them, as a list."""
    if isinstance(value, list) and not value:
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


def limit_cells(counts: Mapping[str, int], before: int = 0) -> None:
    """Refuse a grid to which axes of these lengths would add too many cells."""
    cells = before + prod(counts.values())
    if cells > _MOST_CELLS:
        axes = " times ".join(f"{count:,} {name}" for name, count in counts.items() if count > 1)
        raise InputError(
            f"The grid would have at least {cells:,} cells ({axes}), and the limit is "
            f"{_MOST_CELLS:,}. Shorten a list, or let python -m runner tune sample the parameters."
        )
