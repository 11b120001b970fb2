"""Set covering problems like OR-Library's random ones."""

import numpy as np

from problems.data.coverage import ValuedSets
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


def random_coverage(
    *, n: int, rows: int = 0, density: float = 0.02, size: int = 0, seed: int = 0
) -> Instance:
    """The sets of `random_cover`, with values of 1 to 100. `size` defaults to 1 / `density`."""
    require("size", size, 0, n)
    rows = rows or 2 * n
    sets = random_cover(n=n, rows=rows, density=density, seed=seed).data
    data = ValuedSets(sets, 1 + Draws(seed ^ 1).below(100, rows))
    usual = max(min(round(1 / max(density, 1 / n)), n // 2), 1)
    return Instance("random_coverage", data, constraints={"size": size or usual})
