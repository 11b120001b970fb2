"""The distance between every two training rows, over the chosen features."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.lanes import (
    get_lanes,
    highest_value,
    lane_array,
    lane_copy,
    lowest_lane,
    maximum,
    minimum,
    narrowest,
    padded,
    same_lanes,
    set_lanes,
    where,
)
from problems.kernels.subset_cost import SubsetCost
from problems.learning.scaled_table import SPAN, Rows
from problems.problem import Subset

_GROUP = 16


@compiled
class PairDistances(NamedTuple):
    values: NDArray[Any]
    """A padded row per feature."""
    classes: NDArray[np.int32]
    positions: NDArray[Any]
    """0, 1, 2 and so on, for the length of a padded row."""
    far: int
    """Above any distance. A row starts this far from itself and from the padding."""
    cost: SubsetCost
    distances: NDArray[Any]
    state: Scalars

    def load(self, subset: Subset) -> None:
        rows, width = len(self.classes), len(self.positions)
        for row in range(rows):
            for other in range(width):
                self.distances[row * width + other] = self.far if other >= rows else 0
            self.distances[row * width + row] = self.far
        self.state.size = 0
        for feature in range(len(subset)):
            if subset[feature]:
                self._add(feature, 1)

    def utility(self, subset: Subset) -> int:
        return self.cost.of(self._errors(0, 0), self.state.size)

    def probe(self, subset: Subset, feature: int) -> int:
        growth = -1 if subset[feature] else 1
        return self.cost.of(self._errors(feature, growth), self.state.size + growth)

    def flip(self, subset: Subset, feature: int) -> None:
        self._add(feature, -1 if subset[feature] else 1)

    def _add(self, feature: int, growth: int) -> None:
        width = len(self.positions)
        for row in range(len(self.classes)):
            own = self.values[feature * width + row]
            for start in range(0, width, _GROUP):
                distances = self._changed(row, start, feature, own, growth)
                set_lanes(self.distances, row * width + start, distances)
        self.state.size += growth

    def _errors(self, feature: int, growth: int) -> int:
        width, errors = len(self.positions), 0
        for row in range(len(self.classes)):
            own = self.values[feature * width + row]
            lowest = same_lanes(self.distances, highest_value(self.distances), _GROUP)
            nearest = lowest
            for start in range(0, width, _GROUP):
                distances = self._changed(row, start, feature, own, growth)
                positions = get_lanes(self.positions, start, _GROUP)
                nearest = where(distances < lowest, positions, nearest)
                lowest = minimum(lowest, distances)
            first = lowest_lane(where(lowest == lowest_lane(lowest), nearest, width))
            errors += int(self.classes[first] != self.classes[row])
        return errors

    def _changed(self, row: int, start: int, feature: int, own: int, growth: int) -> NDArray[Any]:
        width = len(self.positions)
        gaps = get_lanes(self.values, feature * width + start, _GROUP) - own
        # The cap makes any two categories as far apart as the ends of a range.
        gaps = maximum(minimum(gaps, SPAN), -SPAN)
        return get_lanes(self.distances, row * width + start, _GROUP) + gaps * gaps * growth


def new_pair_distances(training: Rows, cost: SubsetCost) -> PairDistances:
    rows, features = training.features.shape
    far = features * SPAN**2 + 1
    dtype = narrowest(2 * far, np.int32, np.int64)
    return PairDistances(
        values=lane_copy(training.features.T, dtype, _GROUP),
        classes=read_only(training.classes),
        positions=lane_copy(np.arange(padded(rows, _GROUP)), dtype, _GROUP),
        far=far,
        cost=cost,
        distances=lane_array(rows * padded(rows, _GROUP), dtype, _GROUP),
        state=Scalars(size=0),
    )
