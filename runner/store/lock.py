"""One writer per folder. The lock ends with its process."""

import errno
import fcntl
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from problems.errors import InputError
from runner.store.durable import explaining_write_errors
from runner.store.lease import LAPSE_SECONDS, is_leased, leased

LOCK = ".lock"
_LOCK_WAIT_SECONDS = 0.5
"""`is_locked` holds the lock for an instant, which must not turn a sweep away."""
_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.EINVAL)


@contextmanager
def locked(folder: Path) -> Iterator[Callable[[], None]]:
    """Lock the folder. Gives a function to call before each write, which raises if it is lost."""
    with ExitStack() as stack:
        with explaining_write_errors(folder):
            folder.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((folder / LOCK).open("ab"))
            held = _flock(file, fcntl.LOCK_EX, _LOCK_WAIT_SECONDS)
            if held:
                stack.callback(fcntl.flock, file, fcntl.LOCK_UN)  # A forked child may share it.
            lease = stack.enter_context(leased(folder)) if held is None else None
        if not (held or lease):
            lapse = f" If it was killed on another machine, wait {LAPSE_SECONDS} s."
            raise InputError(
                f"{folder} is locked: another sweep or merge is writing to it. Wait for that one "
                f"to end, or choose another output folder.{lapse if held is None else ''}"
            )

        def confirm() -> None:
            if lease and not lease.exists():
                raise InputError(
                    f"Another sweep or merge took over {folder} while this one was suspended. "
                    "What is stored is unharmed. Repeat the command when that one has ended."
                )

        yield confirm


def is_locked(folder: Path) -> bool:
    try:
        with (folder / LOCK).open("rb") as file:
            return _flock(file, fcntl.LOCK_SH, 0) is False or is_leased(folder)
    except OSError:
        return False


def _flock(file: IO[bytes], kind: int, patience: float) -> bool | None:
    """Whether we got the lock. None if the file system has no such locks."""
    deadline = time.monotonic() + patience
    while True:
        try:
            fcntl.flock(file, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.05)
        except OSError as error:
            if error.errno in _UNSUPPORTED:
                return None
            raise
        else:
            return True
