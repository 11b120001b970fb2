"""The keywords of a call in Python, as the command line that they stand for."""

import reprlib
from collections.abc import Mapping, Set
from dataclasses import replace
from os import PathLike, fspath
from typing import Any

import numpy as np

from problems.data.plain_value import plain_value
from problems.errors import InputError
from problems.learning.estimators import is_estimator, settings_of
from runner.config import values
from runner.config.command_line import CommandLine
from runner.config.constraints import ELEMENT_KEYS, listed_elements
from runner.config.library import Library
from runner.config.overrides import escaped
from runner.config.python_objects import with_algorithms, with_instances, with_problems
from runner.config.values import Tree, merged, without

_OF_THE_PROBLEM = ("n", "optimum")


def command_line_of(keywords: Mapping[str, Any]) -> CommandLine:
    """`overrides` hold KEY=VALUE arguments, which beat the other keywords."""
    keys = dict(keywords)
    overrides = _several(keys.pop("overrides", None))
    if not all(isinstance(override, str) for override in overrides):
        raise InputError("overrides takes a list of text, such as ['algorithm.ts.tenure=7'].")
    folders = _several(keys.pop("config_dir", None))
    if not all(isinstance(folder, str | PathLike) for folder in folders):
        raise InputError("config_dir takes a folder, or a list of folders.")
    if experiments := _several(keys.pop("experiment", None)):
        overrides.insert(0, "+experiment=" + ",".join(values.names("experiment", experiments)))
    config_name = values.optional_text("config_name", keys.pop("config_name", None))

    library, layer = _section(Library.including(folders), without(keys, "problems"), "")
    for name, own in values.section("problems", keys.get("problems")).items():
        place = f"problems.{name}"
        library, section = _section(library, values.section(place, own), f"{place}.")
        layer = merged(layer, {"problems": {name: section}})
    typed = CommandLine(tuple(overrides), library, config_name)
    return replace(typed, keywords=layer, call=_call(keywords))


def _section(library: Library, keys: Tree, prefix: str) -> tuple[Library, Tree]:
    """The keys of a sweep, or of one of its problems, with names in place of the objects."""
    keys = dict(keys)
    if callable(keys.get("algorithm")):
        raise InputError("Choose algorithms with algorithms=[...]. `algorithm` holds parameters.")
    given = keys.pop("problem", None)
    problem = dict(given) if isinstance(given, Mapping) else {"name": given}
    if (chosen := problem.pop("name", None)) is not None:
        library, problem["name"] = with_problems(library, chosen)
    problem |= {key: keys.pop(key) for key in _OF_THE_PROBLEM if key in keys}
    if problem:
        keys["problem"] = problem
    for key, register in (("instances", with_instances), ("algorithms", with_algorithms)):
        if (given := keys.pop(key, None)) is not None:
            library, keys[key] = register(library, given)
    if callable(focus := keys.get("focus")):
        names = (name for (_, name), own in library.objects.items() if own[0] is focus)
        keys["focus"] = next(names, getattr(focus, "__name__", None))
    for key in ELEMENT_KEYS:
        if keys.get(key) is not None:
            # A label may be any object, so it is matched by its text.
            keys[key] = [
                each if isinstance(each, bool) else escaped(str(each))
                for each in listed_elements(keys[key])
            ]
    layers = (_nested(key, _plain(prefix + key, value)) for key, value in keys.items())
    return library, merged(*layers)


def _nested(key: str, value: Any) -> Tree:
    """`**{"algorithm.ts.tenure": 7}` is spelt as on the command line."""
    outer, dot, inner = key.partition(".")
    if not dot:
        return {key: value}
    return {outer: {inner: value} if outer == "optima" else _nested(inner, value)}


def _plain(key: str, value: Any) -> Any:
    """As YAML would have it."""
    value = settings_of(value) if is_estimator(value) else plain_value(value)
    if isinstance(value, PathLike):
        return escaped(fspath(value))
    if isinstance(value, Mapping):
        return {str(name): _plain(f"{key}.{name}", item) for name, item in value.items()}
    if isinstance(value, range):
        values.count(f"The length of {key}", len(value), least=0, most=values.MOST_ON_AN_AXIS)
    if isinstance(value, list | tuple | range | Set | np.ndarray):
        items = sorted(value, key=repr) if isinstance(value, Set) else value
        return [_plain(key, item) for item in items]
    if value is None or type(value) in (bool, int, float, str):
        return value
    raise InputError(
        f"{key} takes numbers, text and lists, not this {type(value).__name__}. "
        "To pass an object to your own function, use functools.partial."
    )


def _several(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


class _Brief(reprlib.Repr):
    """Names an object, whose own text may be long or hold an address."""

    def repr_instance(self, value: Any, level: int) -> str:
        if value is None or isinstance(value, bool | float | PathLike):
            return repr(fspath(value) if isinstance(value, PathLike) else value)
        return str(getattr(value, "__name__", f"<{type(value).__name__}>"))


def _call(keywords: Mapping[str, Any]) -> str:
    brief = _Brief()
    brief.maxstring, brief.maxlist, brief.maxdict = 200, 20, 20
    return f"runner.sweep({', '.join(f'{k}={brief.repr(v)}' for k, v in keywords.items())})"
