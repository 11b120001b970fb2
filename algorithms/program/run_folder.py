"""Builds a run's working folder: a likeness of the user's, in which what it writes is its own."""

import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

PREFIX = "compset-run-"
_MOST_ENTRIES = 500
_MOST_BYTES, _LARGEST_COPY = 2**24, 2**20
_LEAST_BYTES = 2**14
"""What a copy is charged at least, which bounds their number."""


def make_run_folder(original: Path, root: Path) -> Path:
    """Imitate `original` at its own path below `root`, so that `../data` is found too."""
    folder = root / original.relative_to(original.anchor)
    folder.mkdir(parents=True)
    for parent, likeness in zip(original.parents, folder.parents, strict=False):
        for entry in _entries(parent)[: 2 * _MOST_ENTRIES]:
            with suppress(FileExistsError):
                (likeness / entry.name).symlink_to(entry.path)
    _imitate(original, folder)
    return folder


def _imitate(original: Path, folder: Path) -> None:
    """Copy what is small, from the top down, and link the rest.

    Links alone would not do: runs would all write to a scratch file that lies there already.
    """
    entries_left, bytes_left = _MOST_ENTRIES, _MOST_BYTES
    may_execute = not os.statvfs(folder).f_flag & getattr(os, "ST_NOEXEC", 0)
    waiting = [(entry, folder / entry.name) for entry in _entries(original)]
    for entry, likeness in waiting:
        with suppress(OSError):  # It may be gone by now.
            is_folder = entry.is_dir(follow_symlinks=False) and os.access(entry, os.R_OK)
            size = max(entry.stat(follow_symlinks=False).st_size, _LEAST_BYTES)
            if entry.name.startswith(PREFIX):
                continue
            if (
                is_folder
                and not holds_runs(Path(entry))
                and len(inner := _entries(entry)) <= entries_left
            ):
                likeness.mkdir()
                entries_left -= len(inner)
                waiting += [(each, likeness / each.name) for each in inner]
            elif _is_copied(entry, may_execute) and size <= min(bytes_left, _LARGEST_COPY):
                shutil.copy2(entry, likeness)
                bytes_left -= size
            else:
                likeness.symlink_to(entry.path)


def _is_copied(entry: os.DirEntry[str], may_execute: bool) -> bool:
    return entry.is_file(follow_symlinks=False) and (may_execute or not os.access(entry, os.X_OK))


def in_likeness(word: str, typed: Mapping[str, str], original: Path, folder: Path) -> str:
    """The word, or the run's own copy of the file that it names.

    So a script that works beside itself, as after `cd $(dirname $0)`, works in the run's folder.
    """
    if word not in typed or not Path(word).is_relative_to(original):
        return word
    copy = folder / Path(word).relative_to(original)
    if copy == folder / typed[word] and not re.search(r"[./]", typed[word]):
        return typed[word]  # It may be a plain word that only happens to be a file's name.
    return str(copy) if copy.is_file() and copy.resolve().is_relative_to(folder.resolve()) else word


def _entries(folder: os.PathLike[str]) -> list[os.DirEntry[str]]:
    """Those that are hidden come last, since .git and .venv would leave room for no others."""
    with suppress(OSError):
        return sorted(os.scandir(folder), key=lambda entry: (entry.name[0] == ".", entry.name))
    return []


def holds_runs(folder: Path) -> bool:
    """Whether it is an output folder, or the folder of another run."""
    is_output = (folder / "manifest.json").exists() and (folder / "runs").exists()
    return is_output or folder.name.startswith(PREFIX)
