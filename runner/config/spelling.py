"""What text means in YAML and in KEY=VALUE arguments, where Python's text means only itself.

There `???` is a missing value, `${...}` is another key's, and `1.10` or `no` is text wherever
text is wanted.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from runner.request.keys import GridKeys, keys_of
from runner.request.values import MISSING

_NAME_KEYS = "|".join(name for name, key in keys_of(GridKeys).items() if key.is_name)
_SECTION = r"(problems\.[^.]+\.|(problem\.)?solve\.(large\.|prefer\.)?)?"
_TAKES_TEXT = re.compile(
    rf"{_SECTION}({_NAME_KEYS}|problem\.name|algorithm\.[^.]+\.search|(defaults|rules)(\..+)?"
    r"|executor\.(name|address|partition|account|time|memory|sbatch\..+))"
)
_PARAMETER = re.compile(rf"{_SECTION}(problem\.(?!solve\.)|algorithm\.).+")


class Interpolation(str):
    """Text with a `${...}` that is still to be resolved."""


@dataclass(frozen=True)
class Word:
    """Text that reads as a number or a boolean, but that the value alone would not give back."""

    text: str
    value: bool | float

    def __str__(self) -> str:
        return self.text


def word(text: str, value: Any) -> Any:
    """What a parser made of the text, as a `Word` unless it is a number that is plainly spelt."""
    is_plain = str(value) == text and re.fullmatch(r"[-.0-9]+", text)
    return Word(text, value) if isinstance(value, int | float) and not is_plain else value


def value_of(item: Any) -> Any:
    return item.value if isinstance(item, Word) else item


def settled(value: Any, key: str = "") -> Any:
    """A key's value, with each `Word` as its text or its value, whichever that key takes.

    Those in parameters stay, since only the code that takes them can tell: see `parameters.py`.
    """
    if isinstance(value, dict):
        return {name: settled(item, f"{key}.{name}".lstrip(".")) for name, item in value.items()}
    if isinstance(value, list):
        return [settled(item, key) for item in value]
    if isinstance(value, Word) and _TAKES_TEXT.fullmatch(key):
        return value.text
    return value if _PARAMETER.fullmatch(key) else value_of(value)


def each_value(change: Callable[[Any], Any], value: Any) -> Any:
    """The value with each single one in its lists and dicts changed, and with text for keys."""
    if isinstance(value, dict):
        return {str(key): each_value(change, item) for key, item in value.items()}
    if isinstance(value, list):
        return [each_value(change, item) for item in value]
    return change(value)


def marked(value: Any) -> Any:
    """A value from YAML or an argument, with its special text told apart from the literal."""
    return each_value(_marked, value)


def _marked(value: Any) -> Any:
    if isinstance(value, str) and "${" in value:
        return Interpolation(value)
    return MISSING if value == str(MISSING) else value


def escaped(text: str) -> str:
    """The text with every `${` in it safe from interpolation."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
