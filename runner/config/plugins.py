"""The code behind a name, from a `_target_` or from Python, and the revision of its runs."""

import hashlib
import sys
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from importlib.util import cache_from_source, find_spec, module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any

from algorithms.algorithm import Algorithm
from problems.errors import InputError
from runner.blame import blaming
from runner.code_hash import code_hash
from runner.config.library import BUILT_IN, Library
from runner.meaning import meaning_of_files
from runner.planning.parameters import Parameters, is_plain
from runner.request.component import Code
from runner.source_files import hash_of_files, imported_names

_OUR_PACKAGES = ("algorithms", "problems")
_loaded: dict[str, tuple[Path, str]] = {}
"""By module name, its file and source hash, so that a notebook picks up an edit."""


def code_of(given: Any) -> Code:
    """What was given in Python. Plain parameters are stored as such, and stay out of its hash."""
    hashed = code_hash(_apart_from_parameters(given))
    return Code(given, hashed.digest, modules=hashed.modules, meaning=hashed.meaning)


def _apart_from_parameters(given: Any) -> Any:
    if isinstance(given, partial):
        declared = Parameters.of(given, "").declared
        keywords = given.keywords.items()
        rest = {key: value for key, value in keywords if not (key in declared and is_plain(value))}
        return partial(given.func, *given.args, **rest) if given.args or rest else given.func
    if not (isinstance(given, Algorithm) and is_dataclass(given)):
        return given
    settled = {
        field.name: getattr(given, field.name, None) for field in fields(given) if field.init
    }
    rest = {key: _apart_from_parameters(v) for key, v in settled.items() if not is_plain(v)}
    return (type(given), rest) if rest else type(given)


def import_target(library: Library, group: str, name: str, dotted: Any) -> Code:
    yaml = library.file(group, name)
    parts = dotted.split(".") if isinstance(dotted, str) else []
    if len(parts) < 2 or not all(part.isidentifier() for part in parts):
        raise InputError.at(
            yaml,
            None,
            "needs a line `_target_: FILE.NAME`, such as `_target_: my_code.MyClass` for MyClass "
            "in my_code.py. The file's name takes only letters, digits and underscores.",
        )
    is_built_in = yaml.is_relative_to(library.built_in)
    folders = [] if is_built_in else [yaml.parent, *library.user_folders, Path.cwd()]
    path = _source_file(parts[:-1], folders)
    files = source_files(path) if path else ()
    module = import_plugin(files) if files else _installed(".".join(parts[:-1]), yaml, folders)
    found = _member(module, parts[-1], yaml)

    revision = str(getattr(found, "revision", 1))
    if is_built_in:
        return Code(found, revision, dotted, files)
    sources = files or _installed_source(found)
    # The name counts, since one file may hold several targets.
    revision, meaning = (
        hashlib.sha256(f"{parts[-1]}:{revision}:{hashed(sources)}".encode()).hexdigest()[:16]
        for hashed in (hash_of_files, meaning_of_files)
    )
    return Code(found, revision, dotted, files, meaning=meaning)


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
    if callable(found := getattr(module, name, None)):  # A package may import it only now.
        return found
    members = {key: value for key, value in vars(module).items() if callable(value)}
    own = [key for key, v in members.items() if getattr(v, "__module__", "") == module.__name__]
    raise InputError.at(yaml, None, str(InputError.unknown("class or function", name, own)))


def _installed_source(found: Any) -> tuple[Path, ...]:
    """The file of an installed target. None for our own classes, which carry a revision."""
    module = getattr(found, "__module__", "")
    file = getattr(sys.modules.get(module), "__file__", None)
    is_theirs = file and Path(file).is_file() and module.partition(".")[0] not in _OUR_PACKAGES
    return (Path(str(file)),) if is_theirs else ()


def source_files(path: Path) -> tuple[Path, ...]:
    """The file, then the files beside it that it imports, directly or not."""
    files = [path]
    for file in files:
        names = imported_names(_read(file))
        siblings = (path.with_name(f"{name}.py") for name in names)
        files += [other for other in siblings if other.is_file() and other not in files]
    return tuple(files)


def import_plugin(files: tuple[Path, ...]) -> ModuleType:
    """The first file's module. It is run again only if one of the files has changed."""
    path, name = files[0], files[0].stem
    for file in files:
        _refuse_taken_name(file)
    states = {file.stem: (file, hash_of_files(source_files(file))) for file in files}
    for stem, state in states.items():
        # A module that the user imported is theirs to reload.
        if _loaded.get(stem, state) != state:
            sys.modules.pop(stem, None)
        if stem not in sys.modules:
            _forget_bytecode(state[0])
    _loaded.update(states)
    if name not in sys.modules:
        _execute(path, files)
    return sys.modules[name]


def _forget_bytecode(path: Path) -> None:
    """Delete Python's cache, which misses an edit of equal length within the same second."""
    with suppress(OSError):
        Path(cache_from_source(str(path))).unlink()


def _execute(path: Path, files: tuple[Path, ...]) -> None:
    loader = SourceFileLoader(path.stem, str(path))
    spec = spec_from_loader(path.stem, loader)
    assert spec is not None
    module = sys.modules[path.stem] = module_from_spec(spec)
    folder = str(path.parent)
    sys.path.insert(0, folder)
    try:
        with blaming(files, f"importing {path}"):
            loader.exec_module(module)
    except BaseException:
        del sys.modules[path.stem]
        raise
    finally:
        # Last, it still serves imports inside functions, and shadows nothing.
        sys.path.remove(folder)
        if folder not in sys.path:
            sys.path.append(folder)


def _refuse_taken_name(path: Path) -> None:
    name = path.stem
    if name in _loaded:
        return
    module = sys.modules.get(name)
    spec = module.__spec__ if module is not None else find_spec(name)
    if spec is None or spec.origin is None or Path(spec.origin).resolve() == path:
        return
    if Path(spec.origin).parent not in {file.parent for file, _ in _loaded.values()}:
        raise InputError.at(
            path, None, f"Python already has a module {name!r}, in {spec.origin}. Rename this file."
        )


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}.") from error
