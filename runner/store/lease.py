"""The lock where `flock` is unsupported: a file that lapses unless its holder keeps touching it."""

import hashlib
import os
import platform
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

LAPSE_SECONDS = 60
_RENEWAL_SECONDS = 5
_PREFIX = ".lease"


@contextmanager
def leased(folder: Path) -> Iterator[Path | None]:
    """Take the folder's lease, and give its file, or None if another is in force.

    Each applicant signs before it looks, so two at once may both be refused, but never both win.
    """
    ours = folder / f"{_PREFIX}-{_machine()}-{os.getpid()}-{uuid.uuid4().hex}"
    ended = threading.Event()
    ours.touch()
    try:
        now = ours.stat().st_mtime  # The file server's clock, which all machines share.
        others = [lease for lease in _leases(folder) if lease != ours]
        if any(_in_force(lease, now) for lease in others):
            yield None
            return
        for lease in others:
            lease.unlink(missing_ok=True)
        threading.Thread(target=_renew, args=[ours, ended], daemon=True).start()
        yield ours
    finally:
        ended.set()
        ours.unlink(missing_ok=True)


def is_leased(folder: Path) -> bool:
    return any(_in_force(lease, time.time()) for lease in _leases(folder))


def _leases(folder: Path) -> list[Path]:
    return list(folder.glob(f"{_PREFIX}-*-[0-9]*-*"))


def _in_force(lease: Path, now: float) -> bool:
    _, machine, process, *_ = lease.name.split("-")
    try:
        if machine == _machine():
            with suppress(PermissionError):  # Alive, and another user's.
                os.kill(int(process), 0)
        with lease.open("rb") as file:  # Opening makes NFS fetch the time afresh.
            return now - os.fstat(file.fileno()).st_mtime < LAPSE_SECONDS
    except (ProcessLookupError, FileNotFoundError):
        return False


def _renew(lease: Path, ended: threading.Event) -> None:
    while not ended.wait(_RENEWAL_SECONDS):
        with suppress(OSError):
            os.utime(lease)


def _machine() -> str:
    """Equal where process ids mean the same. Containers may share a host's name, but not those."""
    namespace = os.path.realpath("/proc/self/ns/pid").rpartition("/")[2]
    return hashlib.sha256(f"{platform.node()} {namespace}".encode()).hexdigest()[:16]
