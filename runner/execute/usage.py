"""The memory that a run in plain Python adds to its process, and the end of what it prints."""

import ctypes
import gc
import re
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from io import FileIO
from typing import Any

import psutil

from algorithms.run.alarm import watching
from algorithms.run.descendants import descendants

_TAIL_CHARACTERS = 2000
_LOOK_SECONDS = 0.02
_WORTH_GIVING_BACK = 2**24
_M_TRIM_THRESHOLD = -1
_printed = threading.local()


class MemoryMeter:
    """How far the resident memory of this process and its children rises above its present size."""

    def __init__(self, is_alone: bool) -> None:
        if is_alone:  # Linux keeps one high-water mark, which another run may be relying on.
            with suppress(OSError), FileIO("/proc/self/clear_refs", "w") as file:
                file.write(b"5")
        self._first_mark, own = _mark_and_size()
        self._base, self._peak = own + _of_children(), 0

    def peak(self) -> int:
        mark, own = _mark_and_size()
        resident = (mark if mark > self._first_mark else own) + _of_children()
        self._peak = max(self._peak, resident - self._base)
        return self._peak

    def give_back(self) -> None:
        """Return what a large run has freed to the system, or the next would get it for free."""
        if self._peak > _WORTH_GIVING_BACK:
            gc.collect()
            with suppress(AttributeError):  # Only glibc has the call.
                ctypes.CDLL(None).malloc_trim(0)

    def watching(self, limit: float, on_excess: Callable[[], None]) -> AbstractContextManager[None]:
        with suppress(AttributeError):  # Or glibc keeps up to 64 MB that `give_back` cannot reach.
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 2**20)
        return watching(lambda: on_excess() if self.peak() > limit else _LOOK_SECONDS)


def _mark_and_size() -> tuple[int, int]:
    """The most resident memory since the mark was reset, or 0 off Linux, and the present amount."""
    with suppress(OSError, ValueError), FileIO("/proc/self/status") as file:
        mark, size = map(int, re.findall(rb"Vm(?:HWM|RSS):\s*(\d+)", file.read(2**16)))
        return 1024 * mark, 1024 * size
    return 0, psutil.Process().memory_info().rss


def _of_children() -> int:
    total = 0
    for child in descendants():
        with suppress(psutil.Error):  # A forked child shares most of its pages with us.
            total += child.memory_full_info().uss
    return total


class _Tee:
    """Passes text on to a stream, and keeps its end for a thread that has asked for that."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> Any:
        if (tail := getattr(_printed, "tail", None)) is not None:
            _printed.tail = (tail + text)[-_TAIL_CHARACTERS:]
        return self.stream.write(text)


def tap_output() -> None:
    if sys.stdout and sys.stderr:
        sys.stdout, sys.stderr = _Tee(sys.stdout), _Tee(sys.stderr)


def untap_output() -> None:
    sys.stdout, sys.stderr = (s.stream if type(s) is _Tee else s for s in (sys.stdout, sys.stderr))


def printed_since_last_call() -> str | None:
    """The end of what this thread has printed while the output was tapped."""
    tail, _printed.tail = getattr(_printed, "tail", ""), ""
    return tail.encode(errors="replace").decode() or None
