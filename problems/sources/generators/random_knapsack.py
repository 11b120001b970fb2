"""Multidimensional knapsacks in the manner of Chu and Beasley."""

import numpy as np

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require


def random_knapsack(*, n: int, m: int = 5, tightness: float = 0.5, seed: int = 0) -> Instance:
    """Profits follow the weights, and each capacity is `tightness` of its weights' sum."""
    require("n", n, 1, MOST_ELEMENTS)
    require("m", m, 1, MOST_GENERATED_ENTRIES // n)
    require("tightness", tightness, 0, 1)
    draws = Draws(seed)
    weights = 1 + draws.below(1000, m * n).reshape(m, n)
    profits = weights.sum(axis=0) // m + 1 + draws.below(500, n)
    capacities = (tightness * weights.sum(axis=1)).astype(np.int64)
    name = f"random_knapsack:n{n}:m{m}:tightness{tightness}:seed{seed}"
    return Instance(name, Items(profits, weights, capacities))
