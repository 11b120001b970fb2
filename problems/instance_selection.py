"""The few training rows that a nearest-neighbour classifier needs to keep."""

from collections.abc import Sequence

import numpy as np

from problems.kernels.nearest_ranks import new_nearest_ranks
from problems.learning.distances import count_errors
from problems.learning.nearest_neighbour import NearestNeighbour
from problems.learning.scaled_table import Rows
from problems.problem import Kernel, Subset


class InstanceSelection(NearestNeighbour):
    """The elements are the training rows, in the order of the source."""

    def kernel(self, scans: bool) -> Kernel:
        return new_nearest_ranks(self.examples, self._cost)

    def _elements(self) -> Sequence[int | str]:
        return sorted(self.examples.training.numbers.tolist())

    def _errors(self, queries: Rows, subset: Subset) -> int:
        training, is_text = self.examples.training, self.examples.is_text
        kept = training.take(subset[training.places])
        return count_errors(queries, kept, np.ones_like(is_text), is_text)
