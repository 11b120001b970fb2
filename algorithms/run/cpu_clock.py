"""The CPU time of a run in plain Python, with the threads and processes that it sets to work.

A pool may be older than the run, so descent cannot tell whose a thread is. Instead, the tool's own
threads sign in, and what the process and its children use beyond those is charged to the run.
"""

import os
import resource
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module

import psutil

HAS_THREAD_CLOCKS = hasattr(time, "pthread_getcpuclockid")
_NOISE_SECONDS, _NOISE_SHARE = 0.002, 0.05
"""What the idle threads of libraries may use: a fixed amount, and a share of the wall time."""
_STEADY_SECONDS = 2e-4


class _OwnTime:
    """The CPU time that the tool's own threads and helper processes have used."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.closed = 0.0
        self.open: dict[int, tuple[Callable[[], float], float]] = {}
        """By thread: its clock, and what that showed when it signed in."""

    def total(self) -> float:
        return self.closed + sum(clock() - began for clock, began in self.open.values())


_own = _OwnTime()
os.register_at_fork(after_in_child=_own.__init__)  # type: ignore[misc]


def thread_clock() -> Callable[[], float]:
    """This thread's CPU clock, for other threads to read. On macOS, the wall clock stands in."""
    if not HAS_THREAD_CLOCKS:
        return time.monotonic
    return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))


@contextmanager
def own_thread() -> Iterator[None]:
    """What this thread uses in the block is charged to no run in another thread."""
    thread, clock = threading.get_ident(), thread_clock()
    with _own.lock:
        entry = _own.open.setdefault(thread, (clock, clock()))
    try:
        yield
    finally:
        if entry[0] is clock:
            with _own.lock:
                _own.closed += clock() - _own.open.pop(thread)[1]


@contextmanager
def own_process() -> Iterator[None]:
    """A brief process that starts and ends in the block is charged to no run."""
    with _own.lock:
        before = _ended_children()
        yield
        _own.closed += _ended_children() - before


class RunClock:
    """Starts at 0. Make it inside `own_thread`, and call it from any thread."""

    def __init__(self) -> None:
        self._thread = thread_clock()
        if "numba" in sys.modules:  # Importing it takes longer than many a sweep.
            # This waits for a thread that is still importing it. Importing a part would not.
            import_module("numba")
            from problems.kernels.native.compile_time import without_compiling

            self._thread = without_compiling(self._thread)
        self._began = time.monotonic(), self._thread(), _unowned_seconds()
        self._seconds = 0.0
        self.has_helpers = False
        """Whether other threads or processes have worked."""

    def __call__(self) -> float:
        wall, own, unowned = self._began
        helped = _unowned_seconds() - unowned
        self.has_helpers |= helped > _NOISE_SECONDS + _NOISE_SHARE * (time.monotonic() - wall)
        self._seconds = max(self._seconds, self._thread() - own + helped * self.has_helpers)
        return self._seconds


def descendants() -> list[psutil.Process]:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:  # The quick way to learn that there are none.
        return []
    except AttributeError:
        pass  # macOS lacks the call.
    return psutil.Process().children(recursive=True)


def _unowned_seconds() -> float:
    with _own.lock:
        # A second reading is needed if the others moved on, or a child ended, during the first.
        for _ in range(5):
            ended, living = _ended_children(), _living_children()
            own, whole = _own.total(), time.process_time()
            if _own.total() - own < _STEADY_SECONDS and _ended_children() == ended:
                break
        return whole + ended + living - own


def _living_children() -> float:
    seconds = 0.0
    for child in descendants():
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:4])
    return seconds


def _ended_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
