"""Items in the order of a key, sorted only as far as they are asked for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled


@compiled
class Ranking(NamedTuple):
    """A binary heap: `clear`, `add` the items, `arrange`, and `pop` the lowest keys."""

    keys: NDArray[np.float64]
    items: NDArray[np.int64]
    state: Scalars

    def clear(self) -> None:
        self.state.size = 0

    def add(self, item: int, key: float) -> None:
        self.keys[self.state.size] = key
        self.items[self.state.size] = item
        self.state.size += 1

    def arrange(self) -> None:
        for place in range(self.state.size // 2 - 1, -1, -1):
            self._sink(place, place)

    def size(self) -> int:
        return self.state.size

    def pop(self) -> int:
        item = self.items[0]
        self.state.size -= 1
        self._sink(self.state.size, 0)
        return item

    def _sink(self, source: int, hole: int) -> None:
        key, item = self.keys[source], self.items[source]
        while 2 * hole + 1 < self.state.size:
            child = 2 * hole + 1
            if child + 1 < self.state.size:
                child += int(self.keys[child + 1] < self.keys[child])
            if self.keys[child] >= key:
                break
            self.keys[hole], self.items[hole] = self.keys[child], self.items[child]
            hole = child
        self.keys[hole], self.items[hole] = key, item


def new_ranking(room: int) -> Ranking:
    return Ranking(np.zeros(room), np.zeros(room, np.int64), Scalars(size=0))
