"""Reads YAML as OmegaConf does, and resolves the `${...}` that files and arguments hold."""

import json
import math
import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import astuple
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf._utils import get_omega_conf_dumper, get_yaml_loader
from omegaconf.errors import OmegaConfBaseException

from problems.errors import InputError
from runner.config.spelling import Interpolation, Word, each_value, escaped, marked, settled, word
from runner.request.values import MISSING, Tree

# OmegaConf has no escape for this text, but leaves it alone as the result of a lookup.
_LITERAL_MISSING = "${oc.select:_,'???'}"


def load_yaml(path: Path) -> Tree:
    return dict(settled(load_words(path)))


def load_words(path: Path) -> Tree:
    """The settings in a file, before it is known which of them are text."""
    try:
        loaded = parsed(path.read_bytes())
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError.at(path, line, f"not valid YAML: {error.problem}.") from error
    except yaml.YAMLError as error:
        raise InputError.at(path, None, "not valid YAML text. Save it as UTF-8.") from error
    except (OSError, ValueError, OmegaConfBaseException) as error:
        raise InputError.at(path, None, str(error).splitlines()[0]) from error
    if loaded is None:
        raise InputError.at(path, None, "must hold `key: value` lines, not a list.")
    return deepcopy(loaded)


@lru_cache(maxsize=256)
def parsed(content: bytes | str) -> Tree | None:
    """The settings in YAML text, which the caller must not change. None if it is no mapping."""
    loader = get_yaml_loader()
    for kind in ("bool", "int", "float"):
        loader.add_constructor(f"tag:yaml.org,2002:{kind}", _scalar)
    loaded = yaml.load(content, loader)  # Given bytes, the parser heeds a byte-order mark.
    if not isinstance(loaded, dict | None):
        return None
    return tree_of(config_of(marked(loaded or {})))  # OmegaConf checks each interpolation.


def _scalar(loader: Any, node: yaml.ScalarNode) -> Any:
    if node.tag.endswith("int") and re.fullmatch(r"[+-]?0[0-9]+", node.value):
        return word(node.value, int(node.value))  # YAML 1.1 would make 8 of 010.
    return word(node.value, yaml.SafeLoader.yaml_constructors[node.tag](loader, node))


def config_of(tree: Tree) -> DictConfig:
    """The settings for Hydra. A `Word` goes as bytes, since OmegaConf holds no class of ours."""
    return OmegaConf.create(_for_omegaconf(tree, _packed))


def tree_of(config: DictConfig) -> Tree:
    """The config as plain settings, with its interpolations marked and still open."""
    return dict(marked(each_value(_unpacked, OmegaConf.to_container(config))))


def _packed(value: Any) -> Any:
    return json.dumps(astuple(value)).encode() if isinstance(value, Word) else value


def _unpacked(value: Any) -> Any:
    return Word(*json.loads(value)) if isinstance(value, bytes) else value


def as_yaml(settings: Tree) -> str:
    """The settings as text that reads back as them. Objects are shown by their text."""
    # OmegaConf's dumper quotes the text that it would otherwise read back as a number.
    dumper: Any = type("Dumper", (get_omega_conf_dumper(),), {"ignore_aliases": lambda *_: True})
    dumper.add_representer(Word, _as_written)
    shown = _for_omegaconf(settings, lambda v: v if type(v) is Word else escaped(str(v)))
    return str(yaml.dump(shown, Dumper=dumper, allow_unicode=True, sort_keys=False))


def _as_written(dumper: Any, item: Word) -> Any:
    if not math.isfinite(item.value):  # An argument's `inf` is only text in YAML.
        return dumper.represent_data(item.value)
    tag = dumper.resolve(yaml.ScalarNode, item.text, (True, False))
    return dumper.represent_scalar(tag, item.text)


def resolved(tree: Tree) -> Tree:
    """The settings with each `Interpolation` replaced. All else stays as it is."""
    if not OmegaConf.has_resolver("now"):  # Hydra's own, without the time to import Hydra.
        OmegaConf.register_new_resolver(
            "now", lambda form: f"{datetime.now():{form}}", use_cache=True
        )
    OmegaConf.register_new_resolver("unless_set", _unless_set, replace=True)
    try:
        config = OmegaConf.create(_for_omegaconf(tree, _value_if_word))
        return dict(_filled(tree, OmegaConf.to_container(config, resolve=True)))
    except OmegaConfBaseException as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{error.full_key}: {cause}. To keep a '${{' as it is, write '\\${{'."
        ) from error


def _value_if_word(other: Any) -> Any:
    return other.value if isinstance(other, Word) else None


def _unless_set(other: Any, default: Any) -> Any:
    """A default that lapses when another key has a value."""
    return default if other is None else None


def _for_omegaconf(tree: Tree, stand_in: Callable[[Any], Any]) -> Any:
    def one(value: Any) -> Any:
        if isinstance(value, Interpolation) or value is MISSING:
            return str(value)
        if isinstance(value, str):
            return _LITERAL_MISSING if value == str(MISSING) else escaped(value)
        return value if value is None or type(value) in (bool, int, float) else stand_in(value)

    return each_value(one, tree)


def _filled(value: Any, result: Any) -> Any:
    if isinstance(value, dict):
        return {key: _filled(item, result[key]) for key, item in value.items()}
    if isinstance(value, list):
        return [_filled(*pair) for pair in zip(value, result, strict=True)]
    return result if isinstance(value, Interpolation) else value
