"""A scikit-learn estimator as plain settings, which YAML can hold and a run's key can cover."""

import inspect
from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from problems.data.plain_value import plain_value
from problems.errors import InputError

_CLASS = "_target_"
_EXAMPLE = "sklearn.linear_model.Ridge, or {_target_: sklearn.linear_model.Ridge, alpha: 2}"
_OTHERWISE = "Use runner.SubsetSelector, or give solve or sweep a function that scores a subset."


def require_scikit_learn(error: type[Exception]) -> None:
    if find_spec("sklearn") is None:
        raise error("Estimators need scikit-learn: pip install 'compset-runner[sklearn]'")


def estimator_from(given: Any) -> Any:
    """An estimator from a dotted name, a mapping with `_target_` and parameters, or itself."""
    require_scikit_learn(InputError)
    estimator = _built({_CLASS: given} if isinstance(given, str) else given)
    if not (is_estimator(estimator) and hasattr(estimator, "fit")):
        raise InputError(f"estimator must be like {_EXAMPLE}, not {given!r}.")
    return estimator


def is_estimator(value: Any) -> bool:
    return hasattr(value, "get_params") and not isinstance(value, type)


def settings_of(estimator: Any) -> str | dict[str, Any]:
    """The settings from which `estimator_from` makes an equal estimator, without defaults."""
    settings = _described(estimator)
    return settings if len(settings) > 1 else settings[_CLASS]


def _built(value: Any) -> Any:
    if isinstance(value, list):
        # Within a list, a list is a named part, as in a pipeline's steps.
        return [tuple(_built(item)) if isinstance(item, list) else _built(item) for item in value]
    if not isinstance(value, Mapping):
        return value
    if _CLASS not in value:
        # Settings have text for keys, and `class_weight` has classes.
        return {int(k) if str(k).isdecimal() else k: _built(item) for k, item in value.items()}
    kind = _class_named(str(value[_CLASS]))
    declared = inspect.signature(kind).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in declared.values())
    parameters = {key: _built(item) for key, item in value.items() if key != _CLASS}
    for key, item in parameters.items():
        if key not in declared and not takes_any:
            raise InputError.unknown(f"parameter of {kind.__name__}", key, declared)
        if key in declared and isinstance(declared[key].default, tuple) and isinstance(item, list):
            parameters[key] = tuple(item)
    try:
        return kind(**parameters)
    except (TypeError, ValueError) as error:
        raise InputError(f"estimator: {error}.") from error


def _class_named(dotted: str) -> type:
    module_name, _, name = dotted.rpartition(".")
    if not module_name or not all(part.isidentifier() for part in dotted.split(".")):
        raise InputError(f"estimator needs a whole dotted name, like {_EXAMPLE}, not {dotted!r}.")
    try:
        module = import_module(module_name)
    except ImportError as error:
        raise InputError(f"estimator {dotted} cannot be imported: {error}.") from error
    kind = getattr(module, name, None)
    if not (isinstance(kind, type) and hasattr(kind, "get_params")):
        known = [key for key, member in vars(module).items() if hasattr(member, "get_params")]
        raise InputError.unknown(f"estimator in {module_name}", name, known)
    return kind


def _described(value: Any) -> Any:
    value = plain_value(value)
    if is_estimator(value):
        declared = inspect.signature(type(value)).parameters
        changed = {
            key: _described(item)
            for key, item in value.get_params(deep=False).items()
            if key not in declared or repr(item) != repr(declared[key].default)
        }
        return {_CLASS: _public_name(type(value)), **changed}
    if isinstance(value, Mapping):
        return {key: _described(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_described(item) for item in value]
    if value is None or isinstance(value, bool | int | float | str):
        return value
    raise InputError(
        f"The estimator holds a {type(value).__name__}, which stored settings cannot. {_OTHERWISE}"
    )


def _public_name(kind: type) -> str:
    """The class's shortest dotted name, as a library's inner modules move between releases."""
    parts = kind.__module__.split(".")
    for length in range(1, len(parts) + 1):
        module = ".".join(parts[:length])
        if module != "__main__" and getattr(import_module(module), kind.__name__, None) is kind:
            return f"{module}.{kind.__name__}"
    raise InputError(f"Workers cannot import {kind.__name__}. Put it in a module. {_OTHERWISE}")
