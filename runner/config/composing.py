"""Composes YAML files that build on one another, through Hydra's Compose API."""

import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import yaml
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from problems.errors import InputError
from runner.config.library import Library
from runner.config.spelling import escaped, respelled
from runner.config.yaml_files import load_yaml, tree_of
from runner.request.component import HIDDEN
from runner.request.values import Tree, merged, without

_HYDRA_LOCK = threading.RLock()


def compose_files(library: Library, config_name: str, choices: Mapping[str, list[str]]) -> Tree:
    """A primary config with the chosen options of each group, its interpolations still open."""
    files = [library.file(group, name) for group, names in choices.items() for name in names]
    files += filter(Path.is_file, (home / f"{config_name}.yaml" for home in library.user_folders))
    for file in files:
        load_yaml(file)  # Hydra's own complaints name no line.
    appended = [f"+{group}=[{','.join(map(_quoted, names))}]" for group, names in choices.items()]
    composed = _compose(library, config_name, appended)
    problem_name = composed.hydra.runtime.choices.get("problem")
    tree = without(tree_of(composed), "hydra")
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
    """The settings in one file of a group. Only a file that builds on others needs Hydra."""
    if (group, name) in library.objects:
        return {}
    tree = load_yaml(library.file(group, name))
    if "defaults" in tree:
        return dict(tree_of(_compose(library, f"{group}/{name}", [])).get(group, {}))
    return tree


def _compose(library: Library, config_name: str, overrides: list[str]) -> DictConfig:
    from hydra import compose
    from hydra.errors import HydraException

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
    """Borrow Hydra, which is a singleton, from a caller that may be a Hydra application."""
    from hydra import initialize_config_dir
    from hydra.core.global_hydra import GlobalHydra

    singleton = GlobalHydra.instance()
    callers = singleton.hydra
    singleton.clear()
    try:
        with initialize_config_dir(str(folder), version_base="1.3"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
            yield
    finally:
        GlobalHydra.instance().hydra = callers


def _quoted(text: str) -> str:
    from hydra.core.override_parser.types import Quote, QuotedString

    return QuotedString(text, Quote.single).with_quotes()
