"""Measures the processes that this one has started. A program's guard uses it too."""

import ctypes
import os
import resource
import sys
import time
from contextlib import suppress
from functools import lru_cache

import psutil

_RSS_UNIT = 1 if sys.platform == "darwin" else 1024
_PR_SET_CHILD_SUBREAPER, _PR_GET_CHILD_SUBREAPER = 36, 37
_MOST_UNCOLLECTED = 32
_libc = ctypes.PyDLL(None)


def descendants() -> list[psutil.Process]:
    """Parents come first, so that a child that ends meanwhile is not counted twice."""
    # The quick way to learn that there are none. Unlike os.waitid, it keeps the GIL.
    flags = os.WEXITED | os.WNOHANG | os.WNOWAIT if sys.platform == "linux" else 0
    if flags and _libc.waitid(os.P_ALL, 0, None, flags):
        return []
    return _descendants_among(tuple(psutil.pids()))


@lru_cache(1)
def _descendants_among(pids: tuple[int, ...]) -> list[psutil.Process]:
    """Listing all processes is cheap, and reading them is not."""
    return psutil.Process().children(recursive=True)


def adopt_orphans(wanted: bool) -> bool:
    """Set whether descendants that leave their parent stay ours. Returns the setting before."""
    before = ctypes.c_int()
    if sys.platform == "linux":
        _libc.prctl(_PR_GET_CHILD_SUBREAPER, ctypes.byref(before), 0, 0, 0)
        _libc.prctl(_PR_SET_CHILD_SUBREAPER, int(wanted), 0, 0, 0)
    return bool(before.value)


def collect_orphans(candidates: set[psutil.Process]) -> None:
    """Clear away those that have ended, once they are so many that nobody is waiting for them."""
    if len(candidates) <= _MOST_UNCOLLECTED:
        return
    ended = []
    for process in candidates:
        with suppress(psutil.Error):
            ended += [process.pid] * (process.status() == psutil.STATUS_ZOMBIE)
    for pid in ended if len(ended) > _MOST_UNCOLLECTED else ():
        with suppress(ChildProcessError):
            os.waitpid(pid, os.WNOHANG)


def process_clock_id(pid: int) -> int:
    """What `clock_getcpuclockid` gives on Linux."""
    return ~pid << 3 | 2


def cpu_seconds(process: psutil.Process) -> tuple[float, float]:
    """A process's own CPU time, and that of the children that it has waited for."""
    used = process.cpu_times()
    is_linux = sys.platform == "linux"  # /proc counts only in steps of 10 ms.
    own = time.clock_gettime(process_clock_id(process.pid)) if is_linux else sum(used[:2])
    return own, used.children_user + used.children_system


def seconds_by_child() -> dict[int, float]:
    """The CPU time of each child, together with its own descendants."""
    roots: dict[int, int] = {}
    seconds: dict[int, float] = {}
    for process in descendants():
        with suppress(psutil.Error, OSError), process.oneshot():
            root = roots[process.pid] = roots.get(process.ppid(), process.pid)
            seconds[root] = seconds.get(root, 0.0) + sum(cpu_seconds(process))
    return seconds


def ended_seconds() -> float:
    """The CPU time of the children that this process has waited for."""
    ended = resource.getrusage(resource.RUSAGE_CHILDREN)
    return ended.ru_utime + ended.ru_stime


class Usage:
    """The CPU time and the peak memory of all descendants so far."""

    def __init__(self) -> None:
        self.cpu_seconds = 0.0
        self.peak_memory = 0
        self._own_seconds: dict[psutil.Process, float] = {}
        self._all_own_seconds = 0.0

    @property
    def memory_at_most(self) -> int:
        """The peak, or for a small program that ended before any look, the system's upper bound."""
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        return self.peak_memory or ended.ru_maxrss * _RSS_UNIT

    def measure(self) -> None:
        seconds, memory = ended_seconds(), 0
        for process in descendants():
            with suppress(psutil.Error, OSError):
                own, of_children = cpu_seconds(process)
                seconds += own + of_children
                # A child that nobody waits for takes its time with it, so we keep our own sum.
                self._all_own_seconds += own - self._own_seconds.get(process, 0.0)
                self._own_seconds[process] = own
                memory += process.memory_info().rss
        self.cpu_seconds = max(self.cpu_seconds, seconds, self._all_own_seconds)
        # The system knows the peak of each process that has ended, however short it was. But a
        # child starts with the peak of this process.
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
        is_own = peak > 1.1 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        self.peak_memory = max(self.peak_memory, memory, peak * _RSS_UNIT * is_own)
