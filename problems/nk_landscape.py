"""An NK landscape: U sums a cost for each element, which depends on k others too."""

from types import MappingProxyType

import numpy as np

from problems.data.landscape import Landscape
from problems.kernels.table_places import new_table_places
from problems.problem import Kernel, Problem, Subset
from problems.sources.generators.random_nk import random_nk


class NkLandscape(Problem):
    data_type = Landscape
    generators = MappingProxyType({"random_nk": random_nk})
    objective_name = "cost"

    def __init__(self, landscape: Landscape) -> None:
        self.landscape = landscape
        self.n = landscape.n

    def utility(self, subset: Subset) -> int:
        readers, costs = self.landscape.readers, self.landscape.costs
        places = subset[readers] @ (1 << np.arange(readers.shape[1]))
        return int(costs[np.arange(self.n), places].sum())

    def kernel(self, scans: bool) -> Kernel:
        return new_table_places(self.landscape)
