"""The CPU time of a run in plain Python, with the threads and processes that it sets to work.

A pool may be older than the run, so descent cannot tell whose a thread is. Instead, the tool's own
threads sign in, and what the process and its children use beyond those is charged to the run.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path

import psutil

from algorithms.run.descendants import (
    adopt_orphans,
    collect_orphans,
    descendants,
    ended_seconds,
    process_clock_id,
    seconds_by_child,
)

HAS_THREAD_CLOCKS = hasattr(time, "pthread_getcpuclockid")
_NOISE_SECONDS, NOISE_SHARE = 0.002, 0.05
"""What the idle threads of libraries may use: a fixed amount, and a share of the wall time."""
_STEADY_SECONDS = 2e-4
_OF_A_THREAD = 4
"""The bit that turns the id of a process's clock into that of a thread's."""


class _FreeTime:
    """The CPU time that no run pays for, because it is the tool's own."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.closed = 0.0
        self.open: dict[int, tuple[Callable[[], float], float]] = {}
        """By thread: its clock, and what that showed when it signed in."""
        self.running_clocks = 0
        self.adopted_before = False
        self.born_in_runs: set[psutil.Process] = set()

    def total(self) -> float:
        return self.closed + sum(clock() - began for clock, began in self.open.values())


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

    def __init__(self, excused: set[int]) -> None:
        """`excused` has the ids of threads and children whose work is not this run's."""
        self._excused, self._of_excused = excused, _thread_seconds(excused)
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
        self.has_started_more = False
        """Whether there were more of them at the end than at the start."""

    def __enter__(self) -> "RunClock":
        with _free.lock:
            if not _free.running_clocks:  # Or `solver &` in a shell would leave our sight.
                _free.adopted_before = adopt_orphans(True)
            _free.running_clocks += 1
        self._processes = set(descendants())
        self._helpers = count_of_threads() + len(self._processes)
        self._began = time.monotonic(), self._unowned_seconds(), self._thread()
        return self

    def __exit__(self, *error: object) -> None:
        self()
        with _free.lock:
            processes = set(descendants())
            born, helpers = processes - self._processes, count_of_threads() + len(processes)
            self.has_started_more = bool(born) or helpers > self._helpers
            collect_orphans(earlier := _free.born_in_runs & processes)
            _free.born_in_runs = earlier | born
            _free.running_clocks -= 1
            if not _free.running_clocks:
                adopt_orphans(_free.adopted_before)

    def __call__(self) -> float:
        wall, unowned, own = self._began
        helped = self._unowned_seconds() - unowned
        self.has_helpers |= helped > _NOISE_SECONDS + NOISE_SHARE * (time.monotonic() - wall)
        self.seconds = max(self.seconds, self._thread() - own + helped * self.has_helpers)
        return self.seconds

    def has_lost_track(self) -> bool:
        """Whether an excused helper has ended, so that its last work looks like the run's."""
        return not all(Path(f"/proc/{helper}").exists() for helper in self._excused)

    def _unowned_seconds(self) -> float:
        with _free.lock:
            # A second reading is needed if others moved on, or a child ended, during the first.
            for _ in range(5):
                ended, children = ended_seconds(), seconds_by_child()
                free, whole = self._free_seconds(), time.process_time()
                if self._free_seconds() - free < _STEADY_SECONDS and ended_seconds() == ended:
                    break
        living = sum(seconds for child, seconds in children.items() if child not in self._excused)
        return whole + ended + living - free

    def _free_seconds(self) -> float:
        self._of_excused |= _thread_seconds(self._of_excused)
        return _free.total() + sum(self._of_excused.values())


def helper_seconds() -> dict[int, float]:
    """On Linux, the CPU time of each thread that is not the tool's, and of each child's tree."""
    threads = {int(path.name) for path in Path("/proc/self/task").iterdir()}
    return _thread_seconds(threads - set(_free.open)) | seconds_by_child()


def _thread_seconds(ids: Iterable[int]) -> dict[int, float]:
    readings = {}
    for thread in ids:
        with suppress(OSError):  # It has ended, or is no thread of ours.
            readings[thread] = time.clock_gettime(process_clock_id(thread) | _OF_A_THREAD)
    return readings


def count_of_threads() -> int:
    """The other threads of Python's that are not the tool's."""
    ours = _free.open.keys() | {threading.get_native_id()}
    return threading.active_count() - len(ours)
