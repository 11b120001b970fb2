"""Functions, objects and data that were given in Python. Each joins the library under a name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from os import PathLike, fspath
from typing import Any

from algorithms.algorithm import Algorithm
from algorithms.function import FunctionAlgorithm
from problems.errors import InputError
from problems.problem import Problem
from runner.config.library import Library
from runner.config.overrides import escaped

UNNAMED = "<instance "
"""Starts the name of an instance that will be named after its content."""


def with_algorithms(library: Library, given: Any) -> tuple[Library, list[str]]:
    """The library with the objects among these algorithms in it, and the name of each."""
    return _with_code(library, "algorithm", given)


def with_problems(library: Library, given: Any) -> tuple[Library, list[str]]:
    return _with_code(library, "problem", given)


def with_instances(library: Library, given: Any) -> tuple[Library, list[str]]:
    names = []
    for name, item in _entries("instance", given):
        if name is None and isinstance(item, str | PathLike):
            names.append(item if isinstance(item, str) else escaped(fspath(item)))
            continue
        name = name or f"{UNNAMED}{len(library.objects) + 1}>"
        library = library.holding("instance", name, (item,))
        names.append(escaped(name))
    return library, names


def _with_code(library: Library, group: str, given: Any) -> tuple[Library, list[str]]:
    entries = [(name, _unwrapped(item)) for name, item in _entries(group, given)]
    listed = [item for _, item in entries if isinstance(item, str)]
    variants: dict[str, list[Any]] = defaultdict(list)
    names = []
    for name, item in entries:
        if isinstance(item, str) and name in (None, item):
            names.append(item)
            continue
        _check_kind(group, item)
        name = name or getattr(_origin(item), "__name__", "").strip("<>")
        variants[name].append(item)
        names.append(escaped(name))
        # Partials of one function, or objects of one class, are points of one algorithm's grid.
        is_rival = _origin(variants[name][0]) is not _origin(item) or group == "problem"
        if name in listed or (is_rival and len(variants[name]) > 1):
            cure = (
                "Name them with a dict, as in algorithms={'mine': first, 'other': second}."
                if group == "algorithm"
                else "Give each its own __name__, or make problem={'name': f, 'KEY': [1, 2]}."
            )
            raise InputError(f"Two {group}s are called {name!r}. {cure}")
    for name, items in variants.items():
        library = library.holding(group, name, tuple(items))
    return library, list(dict.fromkeys(names))


def _entries(group: str, given: Any) -> Iterator[tuple[str | None, Any]]:
    if isinstance(given, Mapping):
        for name, item in given.items():
            if not isinstance(name, str) or not name:
                raise InputError(f"The keys of a dict of {group}s are their names, not {name!r}.")
            yield name, item
    else:
        is_several = isinstance(given, list | tuple | Iterator)
        yield from ((None, item) for item in (given if is_several else [given]))


def _unwrapped(item: Any) -> Any:
    return partial(item.function, **item.parameters) if type(item) is FunctionAlgorithm else item


def _origin(item: Any) -> Any:
    """The function or the class behind it."""
    while isinstance(item, partial):
        item = item.func
    return item if hasattr(item, "__name__") else type(item)


def _check_kind(group: str, item: Any) -> None:
    base = Algorithm if group == "algorithm" else Problem
    if isinstance(item, type):
        is_fit = issubclass(item, base)
    else:
        is_fit = callable(item) or (base is Algorithm and isinstance(item, Algorithm | str))
    if not is_fit:
        wanted = "an Algorithm" if base is Algorithm else "a subclass of Problem"
        what = item.__name__ if isinstance(item, type) else f"this {type(item).__name__}"
        raise InputError(f"Each {group} must be a name, a function or {wanted}, not {what}.")
