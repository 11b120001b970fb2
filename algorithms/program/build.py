"""The files that make up a program: where they are, and their hashes."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from algorithms.program.run_folder import holds_runs
from problems.errors import InputError

_LARGE = 2**20


@dataclass(frozen=True)
class Location:
    """What was found out about a program's files when the sweep was planned."""

    home: Path = Path()
    """The user's working folder."""
    typed: Mapping[str, str] = field(default_factory=dict)
    """By absolute path, the relative words by which the command named files."""
    digests: Mapping[str, bytes] = field(default_factory=dict)
    """Of the program, and then of its `files`."""

    def require_same_build(self) -> None:
        for path, digest in self.digests.items():
            if digest_of(path) != digest:
                raise InputError(
                    f"{path} on {os.uname().nodename} is not the build that the sweep began with. "
                    "Put the same build on every node, and repeat the command."
                )


def file_named(word: str, folders: Iterable[Path]) -> str | None:
    """The absolute path of the first file that the word names in one of the folders."""
    try:
        paths = (folder / Path(word).expanduser() for folder in folders)
        return next((str(path.absolute()) for path in paths if path.is_file()), None)
    except (OSError, RuntimeError):  # A word need not be a possible path.
        return None


def files_matching(entry: str, folders: Sequence[Path]) -> list[str]:
    """The files that a name, a folder or a glob stands for, in the first folder that has any."""
    for folder in folders if entry else ():
        with suppress(ValueError, OSError, RuntimeError):  # Not a path or a glob, like `a**b`.
            path = (folder / Path(entry).expanduser()).absolute()
            base = next(each for each in (path, *path.parents) if each.exists())
            paths = [path] if base == path else base.glob(str(path.relative_to(base)))
            if found := {file for each in paths for file in _files_in(each)}:
                return sorted(found)
    places = ", ".join(map(str, dict.fromkeys(folders)))
    raise InputError(f"files lists {entry!r}, which matches no file in {places}. Build it first.")


def _files_in(path: Path) -> Iterator[str]:
    """The file, or all below the folder. Hidden ones and Python's caches change by mere use."""
    if path.is_file():
        yield str(path)
    elif path.is_dir() and not holds_runs(path):
        for inner in path.iterdir():
            if not inner.name.startswith((".", "__pycache__")):
                yield from _files_in(inner)


def digest_of(path: str) -> bytes:
    try:
        status = Path(path).stat()
        # Every batch asks, so a large file is read again only once it has been touched.
        read = _digest if status.st_size > _LARGE else _digest.__wrapped__
        return read(path, status.st_ino, status.st_ctime_ns)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read on {os.uname().nodename}: {error.strerror}. A program's files "
            "must be at the same paths on every node."
        ) from error


@lru_cache(maxsize=1024)
def _digest(path: str, *version: int) -> bytes:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
