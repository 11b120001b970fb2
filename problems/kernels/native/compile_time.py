"""Keeps Numba's compiling off a run's clock, where a user's own function asks for it."""

import threading
import time
from collections.abc import Callable
from typing import Any

from numba.core import event


class _Compiling:
    """One thread's CPU time under the compiler's lock."""

    depth = 0
    times = (0.0, float("inf"))
    """The total so far, and the start of the present spell, as one value for other threads."""


class _Listener(event.Listener):
    _threads = threading.local()

    def of_this_thread(self) -> _Compiling:
        own: _Compiling = vars(self._threads).setdefault("compiling", _Compiling())
        return own

    def on_start(self, _: Any) -> None:
        own = self.of_this_thread()
        own.depth += 1
        if own.depth == 1:
            own.times = own.times[0], time.thread_time()

    def on_end(self, _: Any) -> None:
        own = self.of_this_thread()
        if own.depth == 1:
            total, since = own.times
            own.times = total + time.thread_time() - since, float("inf")
        own.depth = max(own.depth - 1, 0)


_listener = _Listener()
event.register("numba:compiler_lock", _listener)


def compiling_seconds() -> float:
    """The CPU time that the calling thread has spent on compiling."""
    return _listener.of_this_thread().times[0]


def without_compiling(thread_clock: Callable[[], float]) -> Callable[[], float]:
    """The calling thread's CPU clock, made to stand still while that thread compiles."""
    own = _listener.of_this_thread()

    def clock() -> float:
        now = thread_clock()
        total, since = own.times
        return min(now, since) - total

    return clock
