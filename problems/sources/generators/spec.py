"""Generator specs such as `planted_sat:n100:seed1`, which need no quotes in a Hydra list."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, get_args

from problems.errors import InputError
from problems.instance import Instance

_Parameters = Mapping[str, inspect.Parameter]


def generate(spec: str, generator: Callable[..., Instance]) -> Instance:
    """Run a generator with the spec's arguments. The spec names the instance in tables."""
    parameters = inspect.signature(generator, eval_str=True).parameters
    try:
        instance = generator(**_arguments(spec.split(":")[1:], parameters))
    except InputError as error:
        form = usage(spec.partition(":")[0], generator)
        raise InputError(f"Instance {spec!r}: {error} The form is {form}") from error
    return replace(instance, name=spec, format="generated")


def usage(name: str, generator: Callable[..., Instance]) -> str:
    parts = (
        f":{key}<{key}>" if parameter.default is parameter.empty else f"[:{key}<{key}>]"
        for key, parameter in inspect.signature(generator).parameters.items()
    )
    return name + "".join(parts)


def _arguments(parts: list[str], parameters: _Parameters) -> dict[str, Any]:
    arguments = {}
    for part in parts:
        key, text = _split(part, parameters)
        if key in arguments:
            raise InputError(f"{key} is given twice.")
        arguments[key] = _convert(key, text, parameters[key].annotation)
    for key, parameter in parameters.items():
        if parameter.default is parameter.empty and key not in arguments:
            raise InputError(f"{key} is missing.")
    return arguments


def _split(part: str, parameters: _Parameters) -> tuple[str, str]:
    for key in sorted(parameters, key=len, reverse=True):
        text = part[len(key) :].removeprefix("=")
        takes_words = _kind(parameters[key].annotation) in (str, bool)
        if part.lower().startswith(key.lower()) and (takes_words or not text[:1].isalpha()):
            return key, text
    raise InputError.unknown("parameter", re.split(r"[\d=.]", part)[0] or part, parameters)


def _kind(annotation: Any) -> Any:
    """The first of a union's types, as int for `int | None`."""
    return next(iter(get_args(annotation)), annotation)


def _convert(key: str, text: str, annotation: Any) -> Any:
    kind = _kind(annotation)
    if kind is str:
        return text
    if kind is bool:
        if text.lower() not in ("true", "false"):
            raise InputError(f"{key} must be true or false, not {text!r}.")
        return text.lower() == "true"
    try:
        number = int(text) if text.isdecimal() else float(text)
        if kind is float or (kind is not int and number % 1):
            return float(number)
        if number == int(number):
            return int(number)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"{key} must be a {'whole ' * (kind is int)}number, not {text!r}.")
