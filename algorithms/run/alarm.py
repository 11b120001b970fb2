"""Ends a run at its limit of wall-clock time or of CPU time."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from algorithms.run.cpu_clock import own_thread
from problems.kernels.compiled import compiled
from problems.kernels.words import thread_seconds

_SHORTEST_WAIT = 0.0005
_CPUS = os.cpu_count() or 1


class Alarm:
    """Calls `ring` once, at the first look after either limit has passed."""

    def __init__(
        self,
        ring: Callable[[], None],
        cpu_clock: Callable[[], float],
        time_limit: float | None,
        cpu_limit: float | None,
    ) -> None:
        self._ring, self.seconds = ring, cpu_clock
        # Several threads or processes use up CPU time faster than the wall clock runs.
        limits = [(time.monotonic, time_limit, 1), (cpu_clock, cpu_limit, _CPUS)]
        self._ends = [
            (clock, clock() + limit, pace) for clock, limit, pace in limits if limit is not None
        ]
        self._next_look = 0.0 if self._ends else math.inf

    def look(self) -> float | None:
        """Ring if it is time. Returns the seconds until the next look, if one is needed."""
        wait = min(((end - clock()) / pace for clock, end, pace in self._ends), default=None)
        if wait is not None and wait <= 0:
            self._ends = []
            return self._ring()
        return wait and max(wait, _SHORTEST_WAIT)

    def tick(self) -> None:
        """Look, if a look is due."""
        if (now := time.monotonic()) >= self._next_look:
            self._next_look = now + (self.look() or math.inf)


@compiled
class ThreadClock(NamedTuple):
    """The clock of a compiled run, whose alarm another thread watches."""

    def seconds(self) -> float:
        return thread_seconds()

    def tick(self) -> None:
        pass


class PlainClock:
    """The clock of a run in plain Python, which looks at its alarm itself.

    Another thread would ring late, for as long as the run and its neighbours keep the GIL from it.
    """

    @contextmanager
    def following(self, alarm: Alarm) -> Iterator[None]:
        self.seconds, self.tick = alarm.seconds, alarm.tick
        try:
            yield
        finally:
            del self.seconds, self.tick  # They would keep the engine from being freed.


@contextmanager
def watching(look: Callable[[], float | None]) -> Iterator[None]:
    """During the block, call `look` from another thread, and wait as long as it says each time."""
    finished = threading.Event()

    @own_thread()
    def watch() -> None:
        while (wait := look()) and not finished.wait(min(wait, threading.TIMEOUT_MAX)):
            pass

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()  # A late alarm must not cut the next run short.
