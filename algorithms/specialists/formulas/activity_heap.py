"""Variables in the order of their part in recent conflicts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import item_at

_GROWTH = 1 / 0.95
_RESCALE_AT = 1e100


@compiled
class ActivityHeap(NamedTuple):
    activities: NDArray[np.float64]
    heap: NDArray[np.uint32]
    """The most active is at place 1, and the children of place p are at 2p and 2p + 1."""
    places: NDArray[np.uint32]
    """0 for a variable that is not in the heap."""
    state: Scalars

    def clear(self) -> None:
        self.state.size = 0
        self.state.bump = 1.0
        for variable in range(len(self.places)):
            self.places[variable] = 0

    def add(self, variable: int) -> None:
        if item_at(self.places, variable) == 0:
            self.state.size += 1
            self._rise(variable, self.state.size)

    def bump(self, variable: int) -> None:
        self.activities[variable] += self.state.bump
        if item_at(self.places, variable):
            self._rise(variable, item_at(self.places, variable))

    def age(self) -> None:
        """Make later bumps count for more."""
        self.state.bump *= _GROWTH
        if rarely(self.state.bump > _RESCALE_AT):
            self.state.bump /= _RESCALE_AT
            for variable in range(len(self.activities)):
                self.activities[variable] /= _RESCALE_AT

    def pop(self) -> int:
        top, last = item_at(self.heap, 1), item_at(self.heap, self.state.size)
        self.state.size -= 1
        place = 1
        while 2 * place <= self.state.size:
            child = 2 * place
            # One past the end stands `last` itself, which then stops the loop.
            child += self._activity_at(child + 1) > self._activity_at(child)
            if self._activity_at(child) <= self.activities[last]:
                break
            self._put(item_at(self.heap, child), place)
            place = child
        self._put(last, place)
        self.places[top] = 0
        return top

    def _rise(self, variable: int, place: int) -> None:
        while place > 1 and self._activity_at(place >> 1) < self.activities[variable]:
            self._put(item_at(self.heap, place >> 1), place)
            place >>= 1
        self._put(variable, place)

    def _activity_at(self, place: int) -> float:
        return float(self.activities[item_at(self.heap, place)])

    def _put(self, variable: int, place: int) -> None:
        self.heap[place] = variable
        self.places[variable] = place


def new_activity_heap(n: int) -> ActivityHeap:
    heap, places = np.zeros(n + 1, np.uint32), np.zeros(n, np.uint32)
    return ActivityHeap(np.zeros(n), heap, places, Scalars(size=0, bump=1.0))
