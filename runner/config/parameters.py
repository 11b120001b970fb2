"""Reads each `Word` in a problem's or an algorithm's parameters as the type that its code takes."""

import re
from collections.abc import Mapping
from functools import partial
from inspect import Parameter
from os import PathLike
from typing import Any, Literal, get_args, get_origin

from algorithms.algorithm import Algorithm
from algorithms.program.program import Program
from runner.config.spelling import Word, each_value
from runner.planning.parameters import Parameters
from runner.request.values import CALL, Tree, refusal

_COLUMNS = ("label", "ignore")
"""They take a column's title or its number, and text can say either."""
_LIKE_A_CODE = re.compile(r"[+-]?0\w.*|.*:.*")


def as_taken(definition: Any, parameters: Tree, prefix: str) -> Tree:
    """The parameters of a class, a function or an algorithm object, with no `Word` left."""
    made = type(definition) if isinstance(definition, Algorithm) else definition
    declared = Parameters.of(made, prefix).declared
    kind = getattr(made, "func", made)
    is_program = isinstance(kind, type) and issubclass(kind, Program)
    taken = {}
    for name, value in parameters.items():
        own = declared.get(name)
        if is_program and (own is None or name in ("command", "parameters")):
            taken[name] = each_value(_for_a_command, value)
            continue
        kinds = _declared_kinds(own) if own else set()
        if kinds & {int, float} and str not in kinds and CALL.match(str(value)):
            raise refusal(prefix + name, value, "a number")
        if kinds == {bool}:
            each_value(partial(_refuse_a_worded_no, prefix + name), value)
        kinds = {str} if name in _COLUMNS and str in kinds else kinds
        taken[name] = each_value(partial(_read, kinds), value)
    return taken


def _refuse_a_worded_no(key: str, value: Any) -> None:
    """Only YAML reads it as a boolean. Elsewhere it is text, which Python takes for true."""
    if isinstance(value, str) and value.lower() in ("no", "off", "false"):
        raise refusal(key, value, "true or false")


def _declared_kinds(own: Parameter) -> set[Any]:
    return _like(own.default) if own.annotation is own.empty else _kinds(own.annotation)


def _kinds(annotation: Any) -> set[Any]:
    """The types of the single values that an annotation allows, also inside lists and dicts."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return set(map(type, arguments))
    if isinstance(kind := origin or annotation, type) and issubclass(kind, PathLike):
        return {str}
    if isinstance(origin, type) and issubclass(origin, Mapping):
        arguments = arguments[1:]
    return set().union(*map(_kinds, arguments)) or {kind if isinstance(kind, type) else None}


def _like(default: Any) -> set[Any]:
    """The types that a default suggests. Text such as "auto" may stand beside anything else."""
    if isinstance(default, list | tuple):
        return set().union(*map(_like, default))
    return {str, Any} if isinstance(default, str | PathLike) else {type(default)}


def _for_a_command(value: Any) -> Any:
    """Text, unless it is a number that a stored config would spell in the same way."""
    is_respelt = isinstance(value, Word | bool) or (type(value) is float and "e" in str(value))
    return str(value) if is_respelt else value


def _read(kinds: set[Any], value: Any) -> Any:
    if not isinstance(value, Word):
        return value
    if isinstance(value.value, bool):
        fits = bool in kinds or (Any in kinds and value.text.lower() in ("true", "false"))
    else:
        fits = bool(kinds & {float, Any}) or (int in kinds and value.value % 1 == 0)
        fits = fits and not _LIKE_A_CODE.fullmatch(value.text)
    return value.text if str in kinds and not fits else value.value
