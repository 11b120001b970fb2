"""What a user may say about a file, where its content leaves room for doubt."""

import codecs
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields
from typing import Any, Self

from problems.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    columns: tuple[str, ...] | None = None
    """Titles, or numbers from 1: an edge's ends, an item's profit and weights, or those to keep."""
    header: bool | None = None
    """Whether the first row holds titles."""
    encoding: str | None = None
    capacity: tuple[float, ...] | None = None
    """For a table of items, one for each column of weights."""

    @classmethod
    def of(
        cls, columns: Any = None, header: Any = None, encoding: Any = None, capacity: Any = None
    ) -> Self:
        """Checked, from values as YAML or Python has them, or from text as it was typed."""
        return cls(_listed("columns", columns), _truth(header), _codec(encoding), _sizes(capacity))

    @property
    def given(self) -> list[str]:
        return [name for name in READ_OPTIONS if getattr(self, name) is not None]

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Apply them to each `Source` opened meanwhile: `Problem.read` has no such parameter."""
        token = _APPLIED.set(self)
        try:
            yield
        finally:
            _APPLIED.reset(token)


READ_OPTIONS = tuple(field.name for field in fields(ReadOptions))
NO_OPTIONS = ReadOptions()
_APPLIED: ContextVar[ReadOptions] = ContextVar("read_options", default=NO_OPTIONS)


def applied_options() -> ReadOptions:
    return _APPLIED.get()


def _listed(name: str, value: Any) -> tuple[str, ...] | None:
    if value is None:
        return None
    if isinstance(value, str):
        value = [part.strip().strip("'\"") for part in value.strip("[]").split(",")]
    words = tuple(map(str, value if hasattr(value, "__iter__") else [value]))
    if not words or not all(words):
        raise InputError(f"{name} has an empty entry. Give a list such as '{name}=[1,2]'.")
    return words


def _truth(value: Any) -> bool | None:
    # To pandas, header=0 says that there is one, so digits would mislead.
    truths = {"true": True, "yes": True, "false": False, "no": False}
    if value is not None and str(value).lower() not in truths:
        raise InputError(f"header must be true or false, not {value!r}.")
    return truths.get(str(value).lower())


def _codec(value: Any) -> str | None:
    if value is None:
        return None
    try:
        "a".encode(str(value))
        return codecs.lookup(str(value)).name
    except (LookupError, ValueError) as error:
        cure = "Give one such as utf-8, cp1252, cp1251 or shift_jis."
        raise InputError(f"Unknown encoding {value!r}. {cure}") from error


def _sizes(value: Any) -> tuple[float, ...] | None:
    if (words := _listed("capacity", value)) is None:
        return None
    try:
        sizes = tuple(map(float, words))
    except ValueError:
        sizes = (math.nan,)
    if not all(0 <= size < math.inf for size in sizes):
        raise InputError(f"capacity must be a number of at least 0, or a list, not {value!r}.")
    return sizes
