"""Reading YAML: through Hydra's Compose API, and OmegaConf's interpolation."""

import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from problems.errors import InputError
from runner.config.library import HIDDEN, Library
from runner.config.overrides import escaped
from runner.config.spelling import respelled
from runner.config.values import Tree, merged, without

_HYDRA_LOCK = threading.RLock()


def compose_files(library: Library, config_name: str, choices: Mapping[str, list[str]]) -> Tree:
    """A primary config with the chosen options of each group, its interpolations still open."""
    files = [library.file(group, name) for group, names in choices.items() for name in names]
    files += filter(Path.is_file, (home / f"{config_name}.yaml" for home in library.user_folders))
    for file in files:
        _load(file)  # Hydra's own complaints name no line.
    appended = [f"+{group}=[{','.join(map(_quoted, names))}]" for group, names in choices.items()]
    composed = _compose(library, config_name, appended)
    problem_name = composed.hydra.runtime.choices.get("problem")
    tree = without(_plain(composed), "hydra")
    if problem_name and isinstance(tree.get("problem"), dict):
        # `override /problem: NAME` pulled in that file. Keep only what was set on top of it.
        own = read_option(library, "problem", problem_name)
        changed = {k: v for k, v in tree["problem"].items() if k not in own or own[k] != v}
        tree["problem"] = {"name": problem_name, **changed}
    # An experiment without `# @package _global_` lands under its group's name.
    tree = merged(without(tree, "experiment"), tree.get("experiment") or {})
    for file in reversed(files):
        tree = respelled(tree, yaml.compose(file.read_bytes(), yaml.SafeLoader))
    return tree


def read_option(library: Library, group: str, name: str) -> Tree:
    """One file of a group. Only one that builds on others needs Hydra."""
    if (group, name) in library.objects:
        return {}
    tree = _load(library.file(group, name))
    if "defaults" in tree:
        return dict(_plain(_compose(library, f"{group}/{name}", [])).get(group, {}))
    return tree


def read_defaults(library: Library) -> Tree:
    """The primary config with its groups' options by name, which spares a plain grid a compose."""
    tree = _load(library.built_in / "config.yaml")
    options = [entry for entry in tree["defaults"] if isinstance(entry, dict)]
    return merged(without(tree, "defaults"), *options)


def resolved(tree: Tree) -> Tree:
    """With every `${...}` replaced."""
    setup_globals()  # For ${now:...}.
    OmegaConf.register_new_resolver("unless_set", _unless_set, replace=True)
    try:
        return _plain(OmegaConf.create(tree), resolve=True)
    except OmegaConfBaseException as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{error.full_key}: {cause}. To keep a '${{' as it is, write '\\${{'."
        ) from error


def _unless_set(other: Any, default: Any) -> Any:
    """A default that lapses when another key has a value."""
    return default if other is None else None


def _compose(library: Library, config_name: str, overrides: list[str]) -> DictConfig:
    homes = (folder for folder in library.folders if (folder / f"{config_name}.yaml").is_file())
    home = next(homes, library.built_in)
    others = [_quoted(escaped(f"file://{other}")) for other in library.folders if other != home]
    search_path = [f"hydra.searchpath=[{','.join(others)}]"] if others else []
    try:
        with _HYDRA_LOCK, _own_hydra(home):
            return compose(config_name, search_path + overrides, return_hydra_config=True)
    except RecursionError as error:
        raise InputError(
            f"Cannot compose {' '.join(overrides) or config_name}: a `defaults` list leads back to "
            f"its own file. To build on the built-in of the same name, write {HIDDEN}NAME."
        ) from error
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = str(error).partition("Config search path:")[0].strip()
        raise InputError(f"Cannot compose {' '.join(overrides) or config_name}: {cause}") from error


@contextmanager
def _own_hydra(folder: Path) -> Iterator[None]:
    """Hydra is a singleton, and the caller may be a Hydra application."""
    singleton = GlobalHydra.instance()
    callers = singleton.hydra
    singleton.clear()
    try:
        with initialize_config_dir(str(folder), version_base="1.3"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
            yield
    finally:
        GlobalHydra.instance().hydra = callers


def _load(path: Path) -> Tree:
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
    return _plain(loaded) if isinstance(loaded, DictConfig) else None


def _plain(config: DictConfig, resolve: bool = False) -> Tree:
    return dict(_with_text_keys(OmegaConf.to_container(config, resolve=resolve)))


def _with_text_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _with_text_keys(item) for key, item in value.items()}
    return value


def _quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()
