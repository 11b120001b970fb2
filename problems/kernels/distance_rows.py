"""Distances a row at a time: from a matrix, or computed from points as they are needed.

A row comes in a tuple of one, since compiled code cannot return a bare array.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.points import EARTH_KM, METRICS, Points
from problems.kernels.compiled import compiled, read_only

_EUCLIDEAN, _SQUARED, _CITYBLOCK, _COSINE, _HAVERSINE = range(len(METRICS))


@compiled
class MatrixRows(NamedTuple):
    matrix: NDArray[Any]

    def row(self, source: int) -> tuple[NDArray[Any]]:
        return (self.matrix[source],)

    def at(self, source: int, target: int) -> Any:
        return self.matrix[source, target]


@compiled
class PointRows(NamedTuple):
    sources: NDArray[np.float64]
    targets: NDArray[np.float64]
    """Both are `Points.axes`."""
    metric: int
    buffer: NDArray[np.float64]

    def row(self, source: int) -> tuple[NDArray[np.float64]]:
        """The distance to each target. It holds until the next call."""
        row = self.buffer
        for target in range(len(row)):
            row[target] = 0.0
        for axis in range(len(self.sources)):
            own, others = self.sources[axis, source], self.targets[axis]
            for target in range(len(row)):
                row[target] += self._term(others[target] - own)
        if self.metric == _EUCLIDEAN:  # Apart, so that the loop is vectorised.
            for target in range(len(row)):
                row[target] = math.sqrt(row[target])
        elif self.metric >= _COSINE:
            for target in range(len(row)):
                row[target] = self._finished(row[target])
        return (row,)

    def at(self, source: int, target: int) -> float:
        total = 0.0
        for axis in range(len(self.sources)):
            total += self._term(self.targets[axis, target] - self.sources[axis, source])
        return self._finished(total)

    def _term(self, difference: float) -> float:
        return abs(difference) if self.metric == _CITYBLOCK else difference * difference

    def _finished(self, total: float) -> float:
        if self.metric == _HAVERSINE:
            return 2 * EARTH_KM * math.asin(min(math.sqrt(total) / 2, 1.0))
        if self.metric == _COSINE:
            return total / 2
        return math.sqrt(total) if self.metric == _EUCLIDEAN else total


def point_rows(sources: Points, targets: Points) -> PointRows:
    metric, buffer = METRICS.index(sources.metric), np.zeros(len(targets))
    return PointRows(read_only(sources.axes), read_only(targets.axes), metric, buffer)
