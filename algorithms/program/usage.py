"""Measures the CPU time and the memory of all that this process has started. The guard uses it."""

import resource
import sys
import time
from contextlib import suppress

import psutil

_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Usage:
    def __init__(self) -> None:
        self.cpu_seconds = 0.0
        self.peak_memory = 0
        self._pids: list[int] = []
        self._descendants: list[psutil.Process] = []
        self._own_seconds: dict[psutil.Process, float] = {}
        self._all_own_seconds = 0.0

    def descendants(self) -> list[psutil.Process]:
        """Parents come first, so that a child that ends meanwhile is not counted twice."""
        if (pids := psutil.pids()) != self._pids:  # Listing them is cheap, and reading them is not.
            self._pids, self._descendants = pids, psutil.Process().children(recursive=True)
        return self._descendants

    @property
    def memory_at_most(self) -> int:
        """The peak, or for a small program that ended before any look, the system's upper bound."""
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        return self.peak_memory or ended.ru_maxrss * _RSS_UNIT

    def measure(self) -> None:
        ended = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds, memory = ended.ru_utime + ended.ru_stime, 0
        for process in self.descendants():
            with suppress(psutil.Error, OSError):
                used = process.cpu_times()
                own = _cpu_clock(process.pid) if sys.platform == "linux" else sum(used[:2])
                seconds += own + used.children_user + used.children_system
                # A child that nobody waits for takes its time with it, so we keep our own sum.
                self._all_own_seconds += own - self._own_seconds.get(process, 0.0)
                self._own_seconds[process] = own
                memory += process.memory_info().rss
        self.cpu_seconds = max(self.cpu_seconds, seconds, self._all_own_seconds)
        # The system knows the peak of each process that has ended, however short it was. But a
        # child starts with the peak of this process.
        is_own = ended.ru_maxrss > 1.1 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        self.peak_memory = max(self.peak_memory, memory, ended.ru_maxrss * _RSS_UNIT * is_own)


def _cpu_clock(pid: int) -> float:
    """Read the clock that `clock_getcpuclockid` names. /proc counts only in steps of 10 ms."""
    return time.clock_gettime(~pid << 3 | 2)
