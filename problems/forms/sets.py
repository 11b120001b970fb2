"""Columns that cover rows: at least once, or exactly once."""

import numpy as np

from problems.constraints.space import Space
from problems.data.set_system import SetSystem
from problems.forms.linear_rows import NO_LIMIT, LinearModel, LinearRows


class Cover(LinearRows):
    """Cover every row. U is then the cost of the columns."""

    family = "covers"

    sets: SetSystem

    def implied(self, space: Space) -> Space | None:
        return _if_coverable(self.sets, space)

    def objective_is_size(self) -> bool:
        return bool(np.ptp(self.sets.costs) == 0)

    def model_size(self) -> float:
        return len(self.sets.rows)

    def linear_model(self) -> LinearModel:
        return _model(self.sets, most=NO_LIMIT)


class Partition(LinearRows):
    """Cover every row exactly once. U is then the cost of the columns."""

    family = "programs"
    file_formats = ("spp",)
    penalty_is_strict = True

    sets: SetSystem

    def implied(self, space: Space) -> Space | None:
        sets = self.sets
        coverage = sets.coverage(space.included)
        overlapping = np.bincount(sets.column_of_entry, coverage[sets.rows], self.n) > 0
        rest = space.fixing(overlapping, False)
        return _if_coverable(sets, rest) if rest and (coverage <= 1).all() else None

    def model_size(self) -> float:
        return len(self.sets.rows)

    def linear_model(self) -> LinearModel:
        return _model(self.sets, most=1)


def sets_left(sets: SetSystem, space: Space, toll: int) -> tuple[SetSystem, int]:
    """The free columns on the rows that the included ones leave, and the cost of those."""
    is_open, is_free = sets.coverage(space.included) == 0, space.is_free
    kept = is_open[sets.rows] & is_free[sets.column_of_entry]
    rows = (is_open.cumsum() - 1)[sets.rows[kept]]
    columns = (is_free.cumsum() - 1)[sets.column_of_entry[kept]]
    costs = np.maximum(sets.costs[space.free] + toll, 0)
    left = SetSystem.from_pairs(int(is_open.sum()), costs, rows, columns)
    return left, int(sets.costs @ space.included)


def _if_coverable(sets: SetSystem, space: Space) -> Space | None:
    return space if sets.coverage(space.included | space.is_free).all() else None


def _model(sets: SetSystem, most: int) -> LinearModel:
    entries = sets.rows.astype(np.int64), sets.column_of_entry, 1
    return LinearModel.from_entries(sets.n, sets.costs, entries, np.ones(sets.row_count), most)
