"""The columns on which a nearest-neighbour classifier errs least."""

from collections.abc import Sequence

from problems.kernels.pair_distances import new_pair_distances
from problems.learning.distances import count_errors
from problems.learning.nearest_neighbour import NearestNeighbour
from problems.learning.scaled_table import Rows
from problems.problem import Kernel, Subset


class FeatureSelection(NearestNeighbour):
    def kernel(self, scans: bool) -> Kernel:
        return new_pair_distances(self.examples.training, self._cost)

    def _elements(self) -> Sequence[int | str]:
        return self.examples.names

    def _errors(self, queries: Rows, subset: Subset) -> int:
        return count_errors(queries, self.examples.training, subset, self.examples.is_text)
