"""An assignment of a 0/1 program, with weights on its rows and a score for each flip."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.rules import Integers, Reals
from problems.forms.linear_rows import LinearModel
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.rule_sums import steps_of
from problems.kernels.words import INDEX


@compiled
class Pool(NamedTuple):
    """A set of small numbers, with its members at the front of an array."""

    members: Integers
    places: Integers
    state: Scalars

    def size(self) -> int:
        return self.state.size

    def add(self, member: int) -> None:
        self.members[self.state.size], self.places[member] = member, self.state.size
        self.state.size += 1

    def remove(self, member: int) -> None:
        self.state.size -= 1
        last, place = self.members[self.state.size], self.places[member]
        self.members[place], self.places[last] = last, place


@compiled
class Matrix(NamedTuple):
    """`SparseRows` for compiled code."""

    starts: Integers
    indices: Integers
    values: Integers


@compiled
class WeightedRows(NamedTuple):
    """A violated row's penalty is its weight times its excess, in units of its mean coefficient."""

    by_row: Matrix
    by_variable: Matrix
    lower: Integers
    upper: Integers
    units: Integers
    reaches: Integers
    """For each row, the most that one flip changes its sum."""
    costs: Integers
    signs: Integers
    """What a flip adds to each variable: 1 where it is 0, and -1 where it is 1."""
    sums: Integers
    weights: Reals
    """For one unit of excess."""
    scores: Reals
    """By how much each flip would lower the penalties."""
    usages: Reals
    """For each variable, its coefficients times the rows' Lagrange multipliers."""
    violated: Pool
    costly: Pool
    """The variables whose flip lowers the cost."""
    state: Scalars

    def load(self, values: NDArray[np.bool_]) -> None:
        """Go to these values of the variables, with all weights at 1."""
        self.state.cost = self.state.violation = 0
        self.violated.state.size = self.costly.state.size = 0
        for variable in range(len(values)):
            self.signs[variable], self.scores[variable] = -1 if values[variable] else 1, 0.0
            self.usages[variable] = 0.0
            self.state.cost += self.costs[variable] if values[variable] else 0
            if self.saving(variable) > 0:
                self.costly.add(variable)
        for row in range(len(self.sums)):
            total = 0
            for entry in range(self.by_row.starts[row], self.by_row.starts[row + 1]):
                total += self.by_row.values[entry] if values[self.by_row.indices[entry]] else 0
            self.sums[row], self.weights[row] = total, 0.0
            self._note_excess(row, 0, self.excess(row, total))
            self._raise_weight(row)

    def set_rates(self, knapsack_rate: float, equality_rate: float) -> None:
        self.state.knapsack_rate, self.state.equality_rate = knapsack_rate, equality_rate

    def gain(self, variable: int) -> float:
        """By how much its flip lowers the penalties and the multipliers' terms."""
        at = variable & INDEX
        return self.scores[at] - self.signs[at] * self.usages[at]

    def saving(self, variable: int) -> int:
        """By how much its flip lowers the cost."""
        return -self.signs[variable & INDEX] * self.costs[variable & INDEX]

    def excess(self, row: int, total: int) -> int:
        return max(total - self.upper[row & INDEX], self.lower[row & INDEX] - total, 0)

    def flip(self, variable: int) -> None:
        column, sign, score = self.by_variable, self.signs[variable], self.scores[variable]
        for entry in range(column.starts[variable], column.starts[variable + 1]):
            row = column.indices[entry & INDEX] & INDEX
            before = self.sums[row]
            self.sums[row] = after = before + sign * column.values[entry & INDEX]
            least, most = min(before, after), max(before, after)
            reach = self.reaches[row]
            if least - reach < self.lower[row] or most + reach > self.upper[row]:
                self._rescore(row, before, after)
        self.state.work += 1 + column.starts[variable + 1] - column.starts[variable]
        saving = self.saving(variable)
        if saving > 0:
            self.costly.remove(variable)
        elif saving < 0:
            self.costly.add(variable)
        self.state.cost -= saving
        self.signs[variable], self.scores[variable] = -sign, -score

    def raise_violated(self) -> None:
        for place in range(self.violated.size()):
            self._raise_weight(self.violated.members[place])

    def _raise_weight(self, row: int) -> None:
        """Add 1 to the row's weight, and move its multiplier against the limit that it breaks."""
        matrix, total = self.by_row, self.sums[row]
        excess, rise = self.excess(row, total), 1 / self.units[row]
        self.weights[row] += rise
        side = int(total > self.upper[row]) - int(total < self.lower[row])
        rate = self.state.knapsack_rate if self.reaches[row] > 1 else 0.0
        rate = self.state.equality_rate if self.lower[row] == self.upper[row] else rate
        toll = side * rise * rate
        for entry in range(matrix.starts[row], matrix.starts[row + 1]):
            variable = matrix.indices[entry & INDEX] & INDEX
            change = self.signs[variable] * matrix.values[entry & INDEX]
            self.scores[variable] += rise * (excess - self.excess(row, total + change))
            self.usages[variable] += toll * matrix.values[entry & INDEX]
        self.state.work += 1 + matrix.starts[row + 1] - matrix.starts[row]

    def _rescore(self, row: int, before: int, after: int) -> None:
        matrix, weight, lower, upper = (
            self.by_row,
            self.weights[row],
            self.lower[row],
            self.upper[row],
        )
        was, now = self.excess(row, before), self.excess(row, after)
        self._note_excess(row, was, now)
        for entry in range(matrix.starts[row], matrix.starts[row + 1]):
            variable = matrix.indices[entry & INDEX] & INDEX
            change = self.signs[variable] * matrix.values[entry & INDEX]
            old = was - max(before + change - upper, lower - before - change, 0)
            new = now - max(after + change - upper, lower - after - change, 0)
            self.scores[variable] += weight * (new - old)
        self.state.work += matrix.starts[row + 1] - matrix.starts[row]

    def _note_excess(self, row: int, was: int, now: int) -> None:
        if now and not was:
            self.violated.add(row)
        elif was and not now:
            self.violated.remove(row)
        self.state.violation += steps_of(now, self.units[row]) - steps_of(was, self.units[row])


def new_weighted_rows(model: LinearModel) -> WeightedRows:
    rules, count = model.rules(), len(model.costs)
    reaches = np.zeros(len(rules), np.int64)
    np.maximum.at(reaches, rules.row_of_entry, np.abs(rules.values))
    return WeightedRows(
        by_row=Matrix(*map(read_only, (rules.starts, rules.columns, rules.values))),
        by_variable=Matrix(*map(read_only, rules.by_element())),
        lower=read_only(rules.lower),
        upper=read_only(rules.upper),
        units=rules.units,
        reaches=reaches,
        costs=read_only(model.costs),
        signs=np.ones(count, np.int64),
        sums=np.zeros(len(rules), np.int64),
        weights=np.zeros(len(rules)),
        scores=np.zeros(count),
        usages=np.zeros(count),
        violated=_new_pool(len(rules)),
        costly=_new_pool(count),
        state=Scalars(cost=0, violation=0, work=0, knapsack_rate=0.0, equality_rate=0.0),
    )


def _new_pool(size: int) -> Pool:
    return Pool(np.zeros(size, np.int64), np.zeros(size, np.int64), Scalars(size=0))
