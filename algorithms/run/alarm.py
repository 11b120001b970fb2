"""Ends a run at its limit of wall-clock time or of CPU time."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from algorithms.run.cpu_clock import own_thread, thread_clock
from problems.kernels.words import RUN_CLOCK

_SHORTEST_WAIT = 0.0005
_LONGEST_WAIT_FOR_MANY = 0.02
"""Several threads or processes use up CPU time faster than the wall clock runs."""


@contextmanager
def alarm(
    ring: Callable[[], None],
    time_limit: float | None,
    cpu_limit: float | None,
    on_waking: Callable[[], None] = lambda: None,
) -> Iterator[None]:
    """Call `ring` from another thread, once the calling thread has used up either limit."""
    limits = [(time.monotonic, time_limit), (RUN_CLOCK.get() or thread_clock(), cpu_limit)]
    deadlines = [(clock, clock() + limit) for clock, limit in limits if limit is not None]
    longest_wait = _LONGEST_WAIT_FOR_MANY if RUN_CLOCK.get() else threading.TIMEOUT_MAX
    finished = threading.Event()

    @own_thread()
    def watch() -> None:
        while (left := min(end - clock() for clock, end in deadlines)) > 0:
            if finished.wait(min(max(left, _SHORTEST_WAIT), longest_wait)):
                return
            on_waking()
        ring()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()  # A late alarm must not cut the next run short.
