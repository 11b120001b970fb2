"""Composes YAML files that build on one another, through Hydra's Compose API."""

import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml
from omegaconf import DictConfig
from omegaconf.errors import OmegaConfBaseException

from problems.errors import InputError
from runner.config.library import Library
from runner.config.spelling import escaped, settled
from runner.config.yaml_files import config_of, load_words, tree_of
from runner.request.component import HIDDEN
from runner.request.values import Tree, merged, without

_HYDRA_LOCK = threading.RLock()


def compose_files(library: Library, config_name: str, choices: Mapping[str, list[str]]) -> Tree:
    """A primary config with the chosen options of each group, its interpolations still open."""
    for group, names in choices.items():
        for name in names:
            library.file(group, name)  # Hydra's own complaint suggests no other name.
    appended = [f"+{group}=[{','.join(map(_quoted, names))}]" for group, names in choices.items()]
    composed = _compose(library, config_name, appended)
    problem_name = composed.hydra.runtime.choices.get("problem")
    tree = without(tree_of(composed), "hydra")
    # An experiment without `# @package _global_` lands under its group's name.
    tree = settled(merged(without(tree, "experiment"), tree.get("experiment") or {}))
    if problem_name and isinstance(tree.get("problem"), dict):
        # `override /problem: NAME` pulled in that file. Keep only what was set on top of it.
        own = read_option(library, "problem", problem_name)
        changed = {k: v for k, v in tree["problem"].items() if k not in own or own[k] != v}
        tree["problem"] = {"name": problem_name, **changed}
    return tree


def read_option(library: Library, group: str, name: str) -> Tree:
    """The settings in one file of a group. Only a file that builds on others needs Hydra."""
    if (group, name) in library.objects:
        return {}
    tree = load_words(library.file(group, name))
    if "defaults" in tree:
        tree = tree_of(_compose(library, f"{group}/{name}", [])).get(group, {})
    return dict(settled(tree, "algorithm.NAME" if group == "algorithm" else group))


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
    from hydra._internal.sources_registry import SourcesRegistry
    from hydra.core.global_hydra import GlobalHydra
    from hydra.core.plugins import Plugins

    Plugins.instance()  # It registers the sources.
    singleton, sources = GlobalHydra.instance(), SourcesRegistry.instance().types
    callers, usual = singleton.hydra, sources["file"]
    singleton.clear()
    sources["file"] = _keeping_words(usual)
    try:
        with initialize_config_dir(str(folder), version_base="1.3"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
            yield
    finally:
        GlobalHydra.instance().hydra, sources["file"] = callers, usual


def _keeping_words(source: Any) -> Any:
    """Hydra's source of files with our reader, which keeps each spelling and names a wrong line."""

    def load_config(self: Any, config_path: str) -> Any:
        path = Path(self.path, self._normalize_file_name(config_path))
        tree = load_words(path) if path.is_file() else {}
        own = {key: settled(tree[key], key) for key in ("defaults", "hydra") if key in tree}
        return replace(source.load_config(self, config_path), config=config_of(tree | own))

    return type(source.__name__, (source,), {"load_config": load_config})


def _quoted(text: str) -> str:
    from hydra.core.override_parser.types import Quote, QuotedString

    return QuotedString(text, Quote.single).with_quotes()
