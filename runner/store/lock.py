"""One writer per folder. The kernel holds the lock, so it ends with its process."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from problems.errors import InputError
from runner.store.durable import explaining_write_errors

LOCK = ".lock"
_LONGEST_GLANCE = 0.5
"""`is_locked` holds the lock for an instant, which must not turn a sweep away."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / LOCK)
    with explaining_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=_LONGEST_GLANCE)
        except Timeout:
            raise InputError(
                f"{folder} is locked: another sweep or merge is writing to it. "
                "Wait for that one to end, or choose another output folder."
            ) from None
    try:
        yield
    finally:
        lock.release()


def is_locked(folder: Path) -> bool:
    if not (folder / LOCK).exists():
        return False
    try:
        with FileLock(folder / LOCK, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:  # A folder that we may only read.
        return False
