"""Kauffman's NK landscapes, with random neighbours."""

import numpy as np

from problems.data.landscape import Landscape
from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require

_MOST_NEIGHBOURS = 16


def random_nk(*, n: int, k: int = 3, seed: int = 0) -> Instance:
    """Each element's cost, from 0 to 9,999, depends on itself and on k others."""
    require("k", k, 0, _MOST_NEIGHBOURS)
    require("n", n, k + 1, min(MOST_ELEMENTS, MOST_GENERATED_ENTRIES >> (k + 1)))
    draws = Draws(seed)
    readers = np.arange(n, dtype=np.int64)[:, None]
    for taken in range(1, k + 1):
        drawn = draws.below(n - taken, n)
        for earlier in np.sort(readers).T:
            drawn += drawn >= earlier
        readers = np.column_stack([readers, drawn])
    costs = draws.below(10_000, n << (k + 1)).reshape(n, -1)
    return Instance(f"random_nk:n{n}:k{k}:seed{seed}", Landscape(readers, costs))
