"""What each flip and each swap does to an objective, in floats, which only guide a search.

A table has `deltas`, the change at each flip. A swap changes the objective by its two deltas, less
what `save` takes off. `appeal` ranks the elements for a greedy start.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.rules import Reals
from problems.forms import LinearRows, Quadratic
from problems.forms.coverage import Coverage
from problems.forms.dispersion import Dispersion
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.distance_rows import MatrixRows
from problems.problem import Problem, Subset

MOST_IN_A_MATRIX = 5000
_MOST_LINES, _MOST_SAVINGS = 256, 2**24


@compiled
class LinearTable(NamedTuple):
    costs: Reals
    deltas: Reals
    appeal: Reals

    def clear(self) -> None:
        for element in range(len(self.deltas)):
            self.deltas[element] = self.costs[element]

    def flip(self, chosen: Subset, element: int) -> None:
        self.deltas[element] = -self.deltas[element]

    def save(self, member: int, scores: Reals) -> None:
        pass

    def retarget(self, best: float) -> bool:
        """Given the best U: whether the table now measures something else, and must be reloaded."""
        return False


@compiled
class PairTable(NamedTuple):
    """For `costs` on the members, and `factor` times the entry of each pair of them."""

    rows: Any
    factor: float
    costs: Reals
    deltas: Reals
    appeal: Reals

    def clear(self) -> None:
        for element in range(len(self.deltas)):
            self.deltas[element] = self.costs[element]

    def flip(self, chosen: Subset, element: int) -> None:
        row, factor = self.rows.row(element)[0], -self.factor if chosen[element] else self.factor
        for other in range(len(row)):
            self.deltas[other] += (-factor if chosen[other] else factor) * row[other]
        self.deltas[element] = -self.deltas[element]

    def save(self, member: int, scores: Reals) -> None:
        row = self.rows.row(member)[0]
        for other in range(len(row)):
            scores[other] -= self.factor * row[other]

    def retarget(self, best: float) -> bool:
        return False


@compiled
class CloseTable(NamedTuple):
    """Counts the pairs that are no farther apart than the best subset's nearest. None is a best."""

    rows: Any
    deltas: Reals
    appeal: Reals
    """Minus the distance to the nearest member, as long as none has been dropped."""
    state: Scalars

    def clear(self) -> None:
        for element in range(len(self.deltas)):
            self.deltas[element], self.appeal[element] = 0.0, -1e200

    def flip(self, chosen: Subset, element: int) -> None:
        row, sign, own = (
            self.rows.row(element)[0],
            -1.0 if chosen[element] else 1.0,
            self.deltas[element],
        )
        for other in range(len(row)):
            self.deltas[other] += (-sign if chosen[other] else sign) * (
                row[other] <= self.state.reach
            )
            self.appeal[other] = max(self.appeal[other], -row[other])
        self.deltas[element] = -own

    def save(self, member: int, scores: Reals) -> None:
        row = self.rows.row(member)[0]
        for other in range(len(row)):
            scores[other] -= row[other] <= self.state.reach

    def retarget(self, best: float) -> bool:
        self.state.reach = -best
        return True


@compiled
class CoverTable(NamedTuple):
    starts: NDArray[np.int64]
    rows: NDArray[np.uint32]
    row_starts: NDArray[np.int64]
    columns: NDArray[np.uint32]
    values: Reals
    totals: Reals
    counts: NDArray[np.int32]
    owners: NDArray[np.int64]
    """For each row, the XOR of its members: the member itself, where there is only one."""
    deltas: Reals
    appeal: Reals
    savings: Reals
    """For a few members, a line each: the value that it alone covers, by the sets that share it."""
    holders: NDArray[np.int64]
    lines: NDArray[np.int64]
    """Each line's member, and each set's line, or else -1."""
    state: Scalars

    def clear(self) -> None:
        for row in range(len(self.counts)):
            self.counts[row] = self.owners[row] = 0
        for column in range(len(self.deltas)):
            self.deltas[column], self.lines[column] = -self.totals[column], -1
        for line in range(len(self.holders)):
            self.holders[line] = -1
        self.state.turn = 0

    def flip(self, chosen: Subset, column: int) -> None:
        sign, own = -1 if chosen[column] else 1, self.deltas[column]
        for entry in range(self.starts[column], self.starts[column + 1]):
            row = self.rows[entry]
            others = self.counts[row] - (sign < 0)
            if others == 0:
                self._spread(row, sign * self.values[row], self.deltas)
            elif others == 1:
                owner = self.owners[row] ^ (column if sign < 0 else 0)
                self.deltas[owner] -= sign * self.values[row]
                if self.lines[owner] >= 0:
                    self._spread(row, -sign * self.values[row], self.savings[self.lines[owner]])
            self.counts[row] += sign
            self.owners[row] ^= column
        self.deltas[column] = -own
        if self.lines[column] >= 0:
            self.holders[self.lines[column]] = -1
            self.lines[column] = -1

    def save(self, member: int, scores: Reals) -> None:
        if self.lines[member] < 0:
            self._fill_line(member)
        savings = self.savings[self.lines[member]]
        for column in range(len(scores)):
            scores[column] -= savings[column]

    def retarget(self, best: float) -> bool:
        return False

    def _fill_line(self, member: int) -> None:
        """Take a free line, or else the next in turn."""
        line = self.state.turn = (self.state.turn + 1) % len(self.holders)
        for other in range(len(self.holders)):
            line = other if self.holders[other] < 0 else line
        if self.holders[line] >= 0:
            self.lines[self.holders[line]] = -1
        self.holders[line], self.lines[member] = member, line
        savings = self.savings[line]
        for column in range(len(savings)):
            savings[column] = 0.0
        for entry in range(self.starts[member], self.starts[member + 1]):
            if self.counts[self.rows[entry]] == 1:
                self._spread(self.rows[entry], self.values[self.rows[entry]], savings)

    def _spread(self, row: int, value: float, scores: Reals) -> None:
        columns = self.columns[self.row_starts[row] : self.row_starts[row + 1]]
        for place in range(len(columns)):
            scores[columns[place]] += value


def new_table(problem: Problem) -> Any:
    deltas = np.zeros(problem.n)
    if isinstance(problem, Dispersion):
        if problem.takes_least:
            return CloseTable(problem.rows(), deltas, deltas.copy(), Scalars(reach=-math.inf))
        return PairTable(problem.rows(), -1.0, deltas.copy(), deltas, deltas)
    if isinstance(problem, Quadratic):
        form, matrix = problem.form, np.zeros((problem.n, problem.n))
        matrix[np.arange(form.n).repeat(np.diff(form.starts)), form.neighbours] = form.couplings
        return PairTable(
            MatrixRows(read_only(matrix)), 1.0, form.linear.astype(float), deltas, deltas
        )
    if isinstance(problem, Coverage):
        sets, values = problem.data.sets, problem.data.values.astype(float)
        totals = np.bincount(sets.column_of_entry, values[sets.rows], sets.n).astype(float)
        counts, owners = np.zeros(len(values), np.int32), np.zeros(len(values), np.int64)
        lists = read_only(sets.starts), read_only(sets.rows), *sets.by_row()
        count = min(_MOST_LINES, 1 + _MOST_SAVINGS // sets.n)
        cache = np.zeros((count, sets.n)), np.zeros(count, np.int64), np.zeros(sets.n, np.int64)
        return CoverTable(
            *lists, values, totals, counts, owners, deltas, deltas, *cache, Scalars(turn=0)
        )
    assert isinstance(problem, LinearRows)
    return LinearTable(problem.linear_model().costs.astype(float), deltas, deltas)
