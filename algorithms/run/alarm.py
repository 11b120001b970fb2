"""Ends a run at its limit of wall-clock time or of CPU time."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

_SHORTEST_WAIT = 0.0005


@contextmanager
def alarm(
    ring: Callable[[], None], time_limit: float | None, cpu_limit: float | None
) -> Iterator[None]:
    """Call `ring` from another thread, once the calling thread has used up either limit."""
    limits = [(time.monotonic, time_limit), (_own_cpu_clock(), cpu_limit)]
    deadlines = [(clock, clock() + limit) for clock, limit in limits if limit is not None]
    finished = threading.Event()

    def watch() -> None:
        # A thread's CPU time runs no faster than the wall clock, so no wait is too long.
        while (left := min(end - clock() for clock, end in deadlines)) > 0:
            if finished.wait(min(max(left, _SHORTEST_WAIT), threading.TIMEOUT_MAX)):
                return
        ring()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()  # A late alarm must not cut the next run short.


def _own_cpu_clock() -> Callable[[], float]:
    """This thread's CPU clock, for other threads to read. On macOS, the wall clock stands in."""
    if not hasattr(time, "pthread_getcpuclockid"):
        return time.monotonic
    return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
