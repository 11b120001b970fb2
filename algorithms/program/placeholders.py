"""The `{names}` in a program's command, and the words that take their place."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from os import PathLike
from typing import Any

from problems.errors import InputError

_BUILT_IN = ("instance", "seed", "seconds", "result")
# `${name}` belongs to the shell, except for the three that have always been filled there too.
_PLACEHOLDER = re.compile(r"(?:(?<!\$)|(?=\{(?:instance|seed|seconds)\}))\{([\w-]+)\}")


def names_in(words: Iterable[str]) -> set[str]:
    return {name for word in words for name in _PLACEHOLDER.findall(word)}


def filled(word: str, values: Mapping[str, Any]) -> str:
    """The word with its placeholders replaced in one pass, so that no value is taken for one."""
    return _PLACEHOLDER.sub(lambda found: _spelled(values.get(found[1], found[0])), word)


def as_stored(value: Any) -> Any:
    """The value for the `params` column. Two are the same only if the program gets one word."""
    word = _spelled(value)
    is_number = re.fullmatch(r"0|-?[1-9][0-9]{0,17}|-?(0|[1-9][0-9]*)\.[0-9]*[1-9]", word)
    is_json = is_number or word in ("true", "false", "null")
    return json.loads(word) if is_json and json.dumps(json.loads(word)) == word else word


def check_placeholders(
    words: Collection[str], parameters: Mapping[str, Any], keys: Collection[str]
) -> None:
    """Refuse names that are unknown, unused or among the program's own `keys`, and odd values."""
    known = [f"{{{name}}}" for name in (*_BUILT_IN, *parameters)]
    for word in words:
        # Other braces may be a script's own, as in awk's `{print}`.
        found = re.fullmatch(r"(?:-[\w-]+=)?(\{[\w-]+\})" if parameters else r"(\{\w+\})", word)
        if found and found[1] not in known:
            unknown = InputError.unknown("placeholder", found[1], known)
            raise InputError(f"{unknown} Give one of your own a value in `parameters`.")
    for name, value in parameters.items():
        if name in (*_BUILT_IN, *keys):
            raise InputError(f"In parameters, the name {name} is taken. Call it my_{name}, say.")
        if name not in names_in(words):
            raise InputError(
                f'parameters has {name}, but command has no "{{{name}}}". Add it there.'
            )
        if not isinstance(value, str | Real | PathLike | None):
            raise InputError(
                f"parameters.{name} must be one number, text, true, false or null. To sweep it, "
                f"set algorithm.NAME.{name} to a list."
            )


def _spelled(value: Any) -> str:
    return json.dumps(value) if value is None or type(value) is bool else str(value)
