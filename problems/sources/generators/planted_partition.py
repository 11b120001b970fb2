"""Columns among which an optimal partition is hidden. It is an optimal cover too."""

from dataclasses import replace

import numpy as np

from problems.data.limits import MOST_GENERATED_ENTRIES
from problems.data.set_system import SetSystem
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require

_LONGEST_COLUMN = 5


def planted_partition(*, n: int, rows: int, seed: int = 0) -> Instance:
    """Each row has a price, and a column costs its rows' prices and a markup.

    The hidden columns have none, so they cost the sum of the prices, which no cover can beat.
    """
    require("n", n, 1, MOST_GENERATED_ENTRIES // _LONGEST_COLUMN)
    require("rows", rows, 1, n)
    draws = Draws(seed)
    columns = draws.sample(n, n).repeat(1 + draws.below(_LONGEST_COLUMN, n))
    covered = np.concatenate([draws.sample(rows, rows), draws.below(rows, len(columns) - rows)])
    # The hidden columns end where every row has been dealt once.
    is_kept = (np.arange(len(columns)) < rows) | (columns != columns[rows - 1])
    sets = SetSystem.from_pairs(rows, 1 + draws.below(100, n), covered[is_kept], columns[is_kept])
    prices = 1 + draws.below(100, rows)
    costs = sets.costs.copy()
    costs[columns[:rows]] = 0
    np.add.at(costs, sets.column_of_entry, prices[sets.rows])
    name = f"planted_partition:n{n}:rows{rows}:seed{seed}"
    return Instance(name, replace(sets, costs=costs), optimum=int(prices.sum()))
