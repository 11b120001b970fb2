"""The threads and processes that runs in plain Python have left at work, and whose they are."""

import sys
import time
from collections.abc import Callable, Hashable

from algorithms.run.cpu_clock import NOISE_SHARE, count_of_threads, helper_seconds
from algorithms.run.descendants import descendants

_LOOK_SECONDS, _LONGEST_WAIT = 0.02, 10.0


class Leftovers:
    """Work that ends is waited for. Work that goes on is charged to the algorithm that left it."""

    def __init__(self) -> None:
        self._owners: dict[int, Hashable] = {}
        """By the id of a thread or a child. None if it cannot be told who left it."""
        self._suspects: set[Hashable] = set()
        """The algorithms that may have started something since the last look."""

    def suspect(self, algorithm: Hashable) -> None:
        self._suspects.add(algorithm)

    def not_of(self, algorithm: Hashable) -> set[int]:
        return {helper for helper, owner in self._owners.items() if owner != algorithm}

    def take_stock(self) -> None:
        """At a sweep's start and end, so that what the caller starts in between is no run's."""
        if sys.platform == "linux":
            self._record(_busy_helpers() if count_of_threads() or descendants() else set())

    def settle(self, is_alone: Callable[[], bool], insists: bool) -> bool:
        """Wait for new work, if there may be some. Returns whether all work is now known."""
        if sys.platform != "linux":
            return True
        if not (insists or self._suspects or self._owners):
            return False
        is_in_vain = not self._suspects.isdisjoint(self._owners.values())
        end = time.monotonic() + (0 if is_in_vain else _LONGEST_WAIT)
        while is_alone():  # Otherwise the work may be another run's.
            busy = _busy_helpers()
            if is_alone() and (busy <= self._owners.keys() or time.monotonic() > end):
                self._record(busy)
                return True
        return False

    def _record(self, busy: set[int]) -> None:
        suspects, self._suspects = self._suspects, set()
        owner = suspects.pop() if len(suspects) == 1 else None
        self._owners = {helper: self._owners.get(helper, owner) for helper in busy}


leftovers = Leftovers()
"""Those of this process."""


def _busy_helpers() -> set[int]:
    before = helper_seconds()
    time.sleep(_LOOK_SECONDS)
    least = _LOOK_SECONDS * NOISE_SHARE / 2
    # A child's sum can fall, as the time of the children that it has waited for is rounded.
    return {
        helper
        for helper, seconds in helper_seconds().items()
        if abs(seconds - before.get(helper, 0)) > least
    }
