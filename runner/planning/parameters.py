"""A target's parameters: checked against its signature, with lists expanded into axes."""

import inspect
import json
from collections import abc
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from types import NoneType, UnionType
from typing import Any, Literal, Self, Union, get_args, get_origin

from algorithms.parameters import is_number, is_whole
from problems.errors import InputError
from runner.request import values
from runner.request.values import MISSING, Tree

_MOST_COMBINATIONS = 100_000
_MOST_SHOWN = 32
_SEQUENCES = (list, tuple, abc.Sequence, abc.Iterable, abc.Collection)
_SCALARS: dict[Any, tuple[str, Callable[[Any], bool]]] = {
    bool: ("true or false", lambda value: isinstance(value, bool)),
    int: ("a whole number", is_whole),
    float: ("a number", is_number),
    str: ("text", lambda value: isinstance(value, str)),
    NoneType: ("null", lambda value: value is None),
}


@dataclass(frozen=True)
class Parameters:
    prefix: str
    """What the user writes before a parameter's name."""
    declared: dict[str, inspect.Parameter]
    takes_any: bool
    takes_one: bool
    """Whether it can be given anything at all."""

    @classmethod
    def of(cls, target: Any, prefix: str, skip: int = 0) -> Self:
        """Read the signature, less the `skip` leading parameters that the runner fills."""
        try:
            signature = inspect.signature(target, eval_str=True)
        except NameError:  # An annotation that only a type checker can resolve.
            signature = inspect.signature(target)
        except ValueError:  # Written in C.
            return cls(prefix, {}, True, True)
        listed = list(signature.parameters.values())[skip:]
        named = {p.name: p for p in listed if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
        return cls(prefix, named, any(p.kind is p.VAR_KEYWORD for p in listed), bool(listed))

    def with_untyped(self, names: Iterable[str]) -> Self:
        """These parameters and some more, which take any value and need one."""
        untyped = inspect.Parameter("any", inspect.Parameter.KEYWORD_ONLY)
        return replace(self, declared=self.declared | dict.fromkeys(names, untyped))

    def check_names(self, given: Tree) -> None:
        if given and not self.declared and not self.takes_any:
            key = self.prefix + next(iter(given))
            raise InputError(f"Unknown key {key!r}: there are no parameters to set.")
        if not self.takes_any:
            values.known_keys(given, self.declared, self.prefix)

    def combinations(self, given: Tree, defaults: Tree) -> Iterator[Tree]:
        """Every point of the grid, with each parameter present. `defaults` is the YAML file."""
        self.check_names(given)
        axes = {name: self._axis(name, value, defaults.get(name)) for name, value in given.items()}
        for name, parameter in self.declared.items():
            if given.get(name, MISSING) is MISSING:
                if parameter.default is parameter.empty:
                    raise InputError(f"{self.prefix}{name} needs a value.")
                axes.pop(name, None)
        if prod(map(len, axes.values())) > _MOST_COMBINATIONS:
            raise InputError(f"{self.prefix}* makes over {_MOST_COMBINATIONS:,} combinations.")
        for point in product(*axes.values()):
            yield dict(zip(axes, point, strict=True))

    def count(self, given: Tree, defaults: Tree) -> int:
        """The number of `combinations`, with none of them built."""
        self.check_names(given)
        return prod(len(self._axis(name, given[name], defaults.get(name))) for name in given)

    def points_beside_defaults(self, given: Tree) -> Iterator[Tree]:
        """The `combinations` for an object, which holds a value for each parameter already."""
        optional = {
            name: each.replace(default=None) if each.default is each.empty else each
            for name, each in self.declared.items()
        }
        return replace(self, declared=optional).combinations(given, {})

    def completed(self, point: Tree) -> Tree:
        """The point with the signature's defaults, so that writing one out changes nothing."""
        return {name: parameter.default for name, parameter in self.declared.items()} | point

    def _axis(self, name: str, value: Any, default: Any) -> list[Any]:
        key = self.prefix + name
        parameter = self.declared.get(name)
        annotation = inspect.Parameter.empty if parameter is None else parameter.annotation
        if value is MISSING:
            return [value]
        if annotation is inspect.Parameter.empty:
            wants_list = isinstance(default, list) or (
                parameter is not None and isinstance(parameter.default, list | tuple)
            )
        else:
            wants_list = any(_is_sequence(option) for option in _options(annotation))
        is_one_list = wants_list and _depth(value) <= max(_depth(default), 1)
        listed = [value] if is_one_list else values.axis(key, value)
        return [_converted(key, item, annotation) for item in listed]


def without_added_defaults(target: Any, settled: Tree) -> Tree:
    """The parameters, less the `added_parameters` at their default, so that old run ids hold."""
    added = [name for name in getattr(target, "added_parameters", ()) if _is_added(target, name)]
    declared = Parameters.of(target, "").declared if added else {}
    defaults = {name: _canonical(declared[name].default) for name in added if name in declared}
    at_default = [name for name in defaults if _canonical(settled.get(name)) == defaults[name]]
    return values.without(settled, *at_default)


def _is_added(target: Any, name: str) -> bool:
    """Whether the parameter is the added one, and not a namesake in a plug-in's subclass."""
    lineage = getattr(target, "__mro__", ())
    for position, lister in enumerate(lineage):
        if "added_parameters" in vars(lister):
            home = lister.__module__.partition(".")[0]
            heirs = (c for c in lineage[:position] if c.__module__.partition(".")[0] != home)
            return not any(_declares(heir, name) for heir in heirs)
    return True


def _declares(kind: type, name: str) -> bool:
    if "__dataclass_fields__" in vars(kind):
        return name in inspect.get_annotations(kind)
    return "__init__" in vars(kind) and name in inspect.signature(kind).parameters


def is_plain(value: Any) -> bool:
    """Whether YAML could have given it."""
    if isinstance(value, list | tuple):
        return len(value) <= _MOST_SHOWN and all(map(is_plain, value))
    return value is None or isinstance(value, str | bool) or is_number(value)


def in_brief(settled: Tree, given: Tree) -> Tree:
    """The parameters, with any data named by its type. The revision covers its content."""
    return {
        key: value if key in given or is_plain(value) else _kind_of(value)
        for key, value in settled.items()
    }


def _kind_of(value: Any) -> str:
    return str(getattr(value, "__name__", type(value).__name__))


def canonical_json(parameters: Tree) -> str:
    return json.dumps(_canonical(parameters), sort_keys=True, separators=(",", ":"))


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _canonical(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if hasattr(value, "tolist"):
        return _canonical(value.tolist())
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    if value is None or isinstance(value, str | int | float):
        return value
    # A default that no YAML can give is fixed by the source, and its repr may hold an address.
    return getattr(value, "__qualname__", type(value).__qualname__)


def _converted(key: str, value: Any, annotation: Any) -> Any:
    wanted: list[str] = []
    for option in _options(annotation):
        if get_origin(option) is Literal:
            if value in get_args(option):
                return value
            wanted += map(values.shown, get_args(option))
        elif _is_sequence(option):
            if isinstance(value, list):
                return tuple(value) if (get_origin(option) or option) is tuple else value
            wanted.append("a list")
        elif option in _SCALARS:
            description, accepts = _SCALARS[option]
            if accepts(value):
                return None if value is None else option(value)
            wanted.append(description)
        else:
            return value
    if str in _options(annotation) and is_number(value):
        return str(value)
    raise values.refusal(key, value, " or ".join(wanted))


def _options(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _is_sequence(annotation: Any) -> bool:
    return (get_origin(annotation) or annotation) in _SEQUENCES


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0
