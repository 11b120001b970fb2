"""Set covering problems like OR-Library's random ones."""

import numpy as np

from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.data.set_system import SetSystem
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require


def random_cover(*, n: int, rows: int, density: float = 0.02, seed: int = 0) -> Instance:
    """Costs are 1 to 100. Each row draws `density` of the columns, and each column one row."""
    require("n", n, 1, MOST_ELEMENTS)
    require("density", density, 0, 1)
    per_row = max(1, round(density * n))
    require("rows", rows, 1, min(MOST_ELEMENTS, MOST_GENERATED_ENTRIES // per_row))
    draws = Draws(seed)
    sets = SetSystem.from_pairs(
        rows,
        1 + draws.below(100, n),
        np.concatenate([np.arange(rows).repeat(per_row), draws.below(rows, n)]),
        np.concatenate([draws.below(n, rows * per_row), np.arange(n)]),
    )
    return Instance(f"random_cover:n{n}:rows{rows}:density{density}:seed{seed}", sets)
