"""The CPU time of a run in plain Python, with the threads and processes that it sets to work.

A pool may be older than the run, so descent cannot tell whose a thread is. Instead, the tool's own
threads sign in, and what the process and its children use beyond those is charged to the run.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module

import psutil

from algorithms.run.descendants import (
    adopt_orphans,
    collect_orphans,
    cpu_seconds,
    descendants,
    ended_seconds,
    process_clock_id,
)

HAS_THREAD_CLOCKS = hasattr(time, "pthread_getcpuclockid")
_NOISE_SECONDS, _NOISE_SHARE = 0.002, 0.05
"""What the idle threads of libraries may use: a fixed amount, and a share of the wall time."""
_STEADY_SECONDS = 2e-4
_LOOK_SECONDS, _LONGEST_SETTLING = 0.02, 2.0


class _FreeTime:
    """The CPU time that no run pays for: the tool's own, and that of what runs have left going."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.closed = 0.0
        self.open: dict[int, tuple[Callable[[], float], float]] = {}
        """By thread: its clock, and what that showed when it signed in."""
        self.leftovers: dict[int, float] = {}
        """By the id of a thread's or a process's clock, its last reading."""
        self.may_have_leftovers = False
        self.running_clocks = 0
        self.adopted_before = False

    def total(self) -> float:
        self.leftovers |= _readings(list(self.leftovers))
        signed_in = sum(clock() - began for clock, began in self.open.values())
        return self.closed + signed_in + sum(self.leftovers.values())


_free = _FreeTime()
os.register_at_fork(after_in_child=_free.__init__)  # type: ignore[misc]


def thread_clock() -> Callable[[], float]:
    """This thread's CPU clock, for other threads to read. On macOS, the wall clock stands in."""
    if not HAS_THREAD_CLOCKS:
        return time.monotonic
    return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))


@contextmanager
def own_thread() -> Iterator[None]:
    """What this thread uses in the block is charged to no run in another thread."""
    thread, clock = threading.get_native_id(), thread_clock()
    with _free.lock:
        entry = _free.open.setdefault(thread, (clock, clock()))
    try:
        yield
    finally:
        if entry[0] is clock:
            with _free.lock:
                _free.closed += clock() - _free.open.pop(thread)[1]


@contextmanager
def own_process() -> Iterator[None]:
    """A process that starts and ends in the block is charged to no run, nor are its orphans."""
    with _free.lock:
        before, adopted = ended_seconds(), adopt_orphans(False)
        try:
            yield
        finally:
            adopt_orphans(adopted)
            _free.closed += ended_seconds() - before


class RunClock:
    """Counts from 0 inside its `with` block, within `own_thread`. Any thread may call it."""

    def __init__(self) -> None:
        self._thread = thread_clock()
        if "numba" in sys.modules:  # Importing it takes longer than many a sweep.
            # This waits for a thread that is still importing it. Importing a part would not.
            import_module("numba")
            from problems.kernels.native.compile_time import without_compiling

            self._thread = without_compiling(self._thread)
        self.seconds = 0.0
        """The last reading."""
        self.has_helpers = False
        """Whether other threads or processes have worked."""

    def __enter__(self) -> "RunClock":
        with _free.lock:
            if not _free.running_clocks:  # Or `solver &` in a shell would leave our sight.
                _free.adopted_before = adopt_orphans(True)
            _free.running_clocks += 1
        self._helpers = _count_of_helpers()
        self._began = time.monotonic(), _unowned_seconds(), self._thread()
        return self

    def __exit__(self, *error: object) -> None:
        self()
        has_more = _count_of_helpers() > self._helpers
        with _free.lock:
            _free.may_have_leftovers |= self.has_helpers or has_more
            _free.running_clocks -= 1
            if not _free.running_clocks:
                adopt_orphans(_free.adopted_before)

    def __call__(self) -> float:
        wall, unowned, own = self._began
        helped = _unowned_seconds() - unowned
        self.has_helpers |= helped > _NOISE_SECONDS + _NOISE_SHARE * (time.monotonic() - wall)
        self.seconds = max(self.seconds, self._thread() - own + helped * self.has_helpers)
        return self.seconds


def settle(is_alone: Callable[[], bool]) -> None:
    """Wait for the work that earlier runs have left going. What goes on is charged to no run."""
    if sys.platform != "linux" or not (_free.may_have_leftovers and is_alone()):
        return
    collect_orphans()
    end = time.monotonic() + _LONGEST_SETTLING
    while is_alone():  # Otherwise the work may be another run's.
        busy = _busy_helpers()
        if is_alone() and (busy.keys() <= _free.leftovers.keys() or time.monotonic() > end):
            with _free.lock:
                _free.leftovers, _free.may_have_leftovers = busy, bool(busy)
            return


def _busy_helpers() -> dict[int, float]:
    """The clocks of the threads and processes that are at work, and are not the tool's."""
    threads = {int(name) for name in os.listdir("/proc/self/task")} - set(_free.open)  # noqa: PTH208
    ids = [process_clock_id(thread) | 4 for thread in threads]  # The 4 marks a thread's clock.
    before = _readings(ids + [process_clock_id(process.pid) for process in descendants()])
    time.sleep(_LOOK_SECONDS)
    after, least = _readings(list(before)), _LOOK_SECONDS * _NOISE_SHARE / 2
    return {clock: seconds for clock, seconds in after.items() if seconds - before[clock] > least}


def _readings(clock_ids: list[int]) -> dict[int, float]:
    readings = {}
    for clock in clock_ids:
        with suppress(OSError):  # It has ended.
            readings[clock] = time.clock_gettime(clock)
    return readings


def _count_of_helpers() -> int:
    return threading.active_count() - len(_free.open) + len(descendants())


def _unowned_seconds() -> float:
    with _free.lock:
        # A second reading is needed if the others moved on, or a child ended, during the first.
        for _ in range(5):
            ended, living = ended_seconds(), _living_seconds()
            free, whole = _free.total(), time.process_time()
            if _free.total() - free < _STEADY_SECONDS and ended_seconds() == ended:
                break
        return whole + ended + living - free


def _living_seconds() -> float:
    seconds = 0.0
    for child in descendants():
        with suppress(psutil.Error, OSError):
            seconds += sum(cpu_seconds(child))
    return seconds
