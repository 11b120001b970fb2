"""The class or function that a `_target_` names, and the revision that its runs are keyed by."""

import hashlib
import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from problems.errors import InputError
from runner.config.library import BUILT_IN, Library
from runner.config.plugins import import_plugin, source_files, source_hash

_OUR_PACKAGES = ("algorithms", "problems")


@dataclass(frozen=True)
class Target:
    callable: Any
    revision: str
    files: tuple[Path, ...] = ()
    """The user's source files, which workers need."""

    def require_complete(self) -> None:
        if missing := sorted(getattr(self.callable, "__abstractmethods__", ())):
            raise InputError(f"{self.callable.__name__} must define {' and '.join(missing)}().")


def load_target(library: Library, group: str, name: str, dotted: Any) -> Target:
    yaml = library.file(group, name)
    parts = dotted.split(".") if isinstance(dotted, str) else []
    if len(parts) < 2 or not all(part.isidentifier() for part in parts):
        raise InputError.at(
            yaml,
            None,
            "needs a line `_target_: FILE.NAME`, such as `_target_: my_code.MyClass` for MyClass "
            "in my_code.py. The file's name takes only letters, digits and underscores.",
        )
    is_built_in = yaml.is_relative_to(BUILT_IN)
    folders = [] if is_built_in else [yaml.parent, *library.user_folders, Path.cwd()]
    path = _source_file(parts[:-1], folders)
    files = source_files(path) if path else ()
    module = import_plugin(files) if files else _installed(".".join(parts[:-1]), yaml, folders)
    found = _member(module, parts[-1], yaml)

    revision = str(getattr(found, "revision", 1))
    if not is_built_in:
        # The name counts, since one file may hold several targets.
        source = source_hash(files or _installed_source(found))
        revision = hashlib.sha256(f"{parts[-1]}:{revision}:{source}".encode()).hexdigest()[:16]
    return Target(found, revision, files)


def _source_file(module_parts: list[str], folders: list[Path]) -> Path | None:
    for folder in folders:
        path = folder.joinpath(*module_parts).with_suffix(".py")
        is_ours = any(path.is_relative_to(BUILT_IN.parent / package) for package in _OUR_PACKAGES)
        if path.is_file() and not is_ours:
            return path.parent.resolve() / path.name
    return None


def _installed(module_name: str, yaml: Path, folders: list[Path]) -> ModuleType:
    try:
        return import_module(module_name)
    except ModuleNotFoundError as error:
        if not f"{module_name}.".startswith(f"{error.name}."):
            raise InputError.at(yaml, None, f"cannot import {module_name}: {error}.") from error
        places = ", ".join(dict.fromkeys(map(str, folders)))
        file = module_name.replace(".", "/") + ".py"
        raise InputError.at(
            yaml, None, f"its _target_ needs {file}, which is not installed, nor in {places}."
        ) from error


def _member(module: ModuleType, name: str, yaml: Path) -> Any:
    members = {key: value for key, value in vars(module).items() if callable(value)}
    if name not in members:
        own = [key for key, v in members.items() if getattr(v, "__module__", "") == module.__name__]
        raise InputError.at(yaml, None, str(InputError.unknown("class or function", name, own)))
    return members[name]


def _installed_source(found: Any) -> tuple[Path, ...]:
    """Our own classes carry a revision number instead."""
    module = getattr(found, "__module__", "")
    file = getattr(sys.modules.get(module), "__file__", None)
    return () if file is None or module.partition(".")[0] in _OUR_PACKAGES else (Path(file),)
