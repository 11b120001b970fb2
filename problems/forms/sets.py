"""Columns that cover rows: at least once, or exactly once."""

import numpy as np

from problems.data.set_system import SetSystem
from problems.forms.linear_rows import NO_LIMIT, LinearModel, LinearRows


class Cover(LinearRows):
    """Cover every row. U is then the cost of the columns."""

    family = "covers"
    penalty_is_exact = True

    sets: SetSystem

    def linear_model(self) -> LinearModel:
        return _model(self.sets, most=NO_LIMIT)


class Partition(LinearRows):
    """Cover every row exactly once. U is then the cost of the columns."""

    file_formats = ("spp",)

    sets: SetSystem

    def linear_model(self) -> LinearModel:
        return _model(self.sets, most=1)


def _model(sets: SetSystem, most: int) -> LinearModel:
    entries = sets.rows.astype(np.int64), sets.column_of_entry, 1
    return LinearModel.from_entries(sets.n, sets.costs, entries, np.ones(sets.row_count), most)
