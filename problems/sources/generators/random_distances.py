"""Maximum diversity problems like MDPLIB's."""

import math

import numpy as np

from problems.data.distances import Distances
from problems.data.limits import MOST_GENERATED_ENTRIES
from problems.data.points import Points
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require


def random_distances(*, n: int, size: int = 0, dimensions: int = 0, seed: int = 0) -> Instance:
    """Distances of 0 to 999, or with `dimensions` points in a cube. `size` defaults to a tenth."""
    require("dimensions", dimensions, 0, 1000)
    most = (
        MOST_GENERATED_ENTRIES // dimensions if dimensions else math.isqrt(MOST_GENERATED_ENTRIES)
    )
    require("n", n, 2, most)
    require("size", size, 0, n)
    draws = Draws(seed)
    if dimensions:
        data = Distances(Points(draws.fractions(n * dimensions).reshape(n, dimensions)))
    else:
        upper = np.triu(draws.below(1000, n * n).reshape(n, n), 1)
        data = Distances(upper + upper.T)
    return Instance("random_distances", data, constraints={"size": size or max(n // 10, 2)})
