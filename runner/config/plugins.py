"""Importing a user's source file, which workers will import by its stem."""

import hashlib
import sys
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from importlib.util import cache_from_source, find_spec, module_from_spec, spec_from_loader
from pathlib import Path
from types import ModuleType

from problems.errors import InputError
from problems.kernels.imported_names import imported_names
from runner.config.user_code import blaming

_loaded: dict[str, tuple[Path, str]] = {}
"""By module name, its file and source hash, so that a notebook picks up an edit."""


def source_files(path: Path) -> tuple[Path, ...]:
    """The file, then the files beside it that it imports, directly or not."""
    files = [path]
    for file in files:
        names = imported_names(_read(file), in_functions=True)
        siblings = (path.with_name(f"{name}.py") for name in names)
        files += [other for other in siblings if other.is_file() and other not in files]
    return tuple(files)


def source_hash(files: tuple[Path, ...]) -> str:
    digest = hashlib.sha256()
    for file in files:
        # Git may check the same file out with other line ends.
        digest.update(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()


def import_plugin(files: tuple[Path, ...]) -> ModuleType:
    """The first file's module. It is run again only if one of the files has changed."""
    path, name = files[0], files[0].stem
    for file in files:
        _refuse_taken_name(file)
    states = {file.stem: (file, source_hash(source_files(file))) for file in files}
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
    """Python's cache misses an edit of equal length within the same second."""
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
