"""Reads YAML as OmegaConf does, and resolves the `${...}` that files and arguments hold."""

from collections.abc import Callable
from copy import deepcopy
from datetime import datetime
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from problems.errors import InputError
from runner.config.spelling import Interpolation, escaped, marked
from runner.request.values import MISSING, Tree

# OmegaConf has no escape for this text, but leaves it alone as the result of a lookup.
_LITERAL_MISSING = "${oc.select:_,'???'}"


def load_yaml(path: Path) -> Tree:
    try:
        loaded = _parsed(path.read_bytes())
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError.at(path, line, f"not valid YAML: {error.problem}.") from error
    except yaml.YAMLError as error:
        raise InputError.at(path, None, "not valid YAML text. Save it as UTF-8.") from error
    except (OSError, OmegaConfBaseException) as error:
        raise InputError.at(path, None, str(error).splitlines()[0]) from error
    if loaded is None:
        raise InputError.at(path, None, "must hold `key: value` lines, not a list.")
    return deepcopy(loaded)


@lru_cache(maxsize=256)
def _parsed(content: bytes) -> Tree | None:
    loaded = OmegaConf.load(BytesIO(content))  # Given bytes, the parser heeds a byte-order mark.
    return tree_of(loaded) if isinstance(loaded, DictConfig) else None


def tree_of(config: DictConfig) -> Tree:
    """The config as plain settings, with its interpolations marked and still open."""
    return dict(marked(OmegaConf.to_container(config)))


def as_yaml(settings: Tree) -> str:
    """The settings as text that reads back as them. Objects are shown by their text."""
    # OmegaConf quotes the text that it would otherwise read back as a number.
    return OmegaConf.to_yaml(_for_omegaconf(settings, lambda other: escaped(str(other))))


def resolved(tree: Tree) -> Tree:
    """The settings with each `Interpolation` replaced. All else stays as it is."""
    if not OmegaConf.has_resolver("now"):  # Hydra's own, without the time to import Hydra.
        OmegaConf.register_new_resolver(
            "now", lambda form: f"{datetime.now():{form}}", use_cache=True
        )
    OmegaConf.register_new_resolver("unless_set", _unless_set, replace=True)
    try:
        config = OmegaConf.create(_for_omegaconf(tree, lambda other: None))
        return dict(_filled(tree, OmegaConf.to_container(config, resolve=True)))
    except OmegaConfBaseException as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{error.full_key}: {cause}. To keep a '${{' as it is, write '\\${{'."
        ) from error


def _unless_set(other: Any, default: Any) -> Any:
    """A default that lapses when another key has a value."""
    return default if other is None else None


def _for_omegaconf(value: Any, stand_in: Callable[[Any], Any]) -> Any:
    if isinstance(value, dict):
        return {key: _for_omegaconf(item, stand_in) for key, item in value.items()}
    if isinstance(value, list):
        return [_for_omegaconf(item, stand_in) for item in value]
    if isinstance(value, Interpolation) or value is MISSING:
        return str(value)
    if isinstance(value, str):
        return _LITERAL_MISSING if value == str(MISSING) else escaped(value)
    return value if value is None or type(value) in (bool, int, float) else stand_in(value)


def _filled(value: Any, result: Any) -> Any:
    if isinstance(value, dict):
        return {key: _filled(item, result[key]) for key, item in value.items()}
    if isinstance(value, list):
        return [_filled(*pair) for pair in zip(value, result, strict=True)]
    return result if isinstance(value, Interpolation) else value
