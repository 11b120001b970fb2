"""Changing several files under `runs/` in one step, so that no reader finds half of the change."""

import ctypes
import os
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from runner.store.durable import STAGING, sync_entries

RUNS = "runs"
PREVIOUS = "runs.previous"
"""Where `runs/` waits for an instant, on a file system that cannot exchange two folders."""
_WORKING_FOLDER, _EXCHANGE = -100, 2


@contextmanager
def next_runs(folder: Path, without: Collection[Path]) -> Iterator[Path]:
    """A copy of `runs/` without some parts. When the block ends well, it becomes `runs/`."""
    runs, draft = (folder / RUNS).resolve(), folder / STAGING / uuid.uuid4().hex
    dropped = [path.name for path in without]
    try:
        shutil.copytree(runs, draft, True, lambda _, names: dropped, _link_or_copy)
        yield draft
        sync_entries(draft)
        if not _exchange(draft, runs):
            runs.rename(folder / PREVIOUS)
            draft.rename(runs)
        sync_entries(runs.parent)
    finally:
        settle_swap(folder)
        shutil.rmtree(draft, ignore_errors=True)


def settle_swap(folder: Path) -> None:
    """Undo a swap that was cut short, or clear up after one. Only the lock's holder may."""
    runs, previous = (folder / RUNS).resolve(), folder / PREVIOUS
    if not previous.is_dir():
        return
    if runs.is_dir() and any(runs.iterdir()):
        # Renamed first, so that a half-deleted folder is never taken for the runs.
        (folder / STAGING).mkdir(exist_ok=True)
        spent = previous.rename(folder / STAGING / uuid.uuid4().hex)
        shutil.rmtree(spent, ignore_errors=True)
    else:
        previous.rename(runs)


def consistent_listing(folder: Path) -> list[Path]:
    """The files of one version of `runs/`, even during a swap or after one that was cut short."""
    while version := _version(folder):
        with suppress(FileNotFoundError):
            paths = list(version[0].iterdir())
            if version == _version(folder):
                return paths
    return []


def has_hard_links(part: Path) -> bool:
    """Whether the file system has hard links. Without them, a swap copies each part it keeps."""
    link = part.parents[1] / STAGING / uuid.uuid4().hex
    try:
        link.hardlink_to(part)
    except OSError:
        return False
    link.unlink()
    return True


def _version(folder: Path) -> tuple[Path, int] | None:
    for name in (RUNS, PREVIOUS, RUNS):  # A swap may end between two looks.
        with suppress(FileNotFoundError, NotADirectoryError):
            return folder / name, (folder / name).stat().st_ino
    return None


def _link_or_copy(source: str, destination: str) -> None:
    try:
        os.link(source, destination)
    except OSError:
        shutil.copy2(source, destination)
        with Path(destination).open("rb") as copy:
            os.fsync(copy.fileno())


def _exchange(one: Path, other: Path) -> bool:
    """Python has no call for it. Linux and macOS each have one, for most local file systems."""
    libc, first, second = ctypes.CDLL(None), os.fsencode(one), os.fsencode(other)
    if hasattr(libc, "renameat2"):
        return not libc.renameat2(_WORKING_FOLDER, first, _WORKING_FOLDER, second, _EXCHANGE)
    return hasattr(libc, "renamex_np") and not libc.renamex_np(first, second, _EXCHANGE)
