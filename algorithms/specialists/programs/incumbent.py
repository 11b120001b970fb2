"""The best assignment so far, and when the run gets to see it."""

from typing import NamedTuple

import numpy as np

from algorithms import Run, compiled
from algorithms.specialists.programs.weighted_rows import WeightedRows
from problems.constraints.space import Space
from problems.data.rules import Integers
from problems.forms.linear_rows import LinearModel
from problems.kernels.compiled import Scalars
from problems.problem import Subset

_UNSEEN = 2**63 - 1
_WORK_PER_MOVE = 2048
"""A step that looks at more entries counts as several moves, so that limits are heeded soon."""


@compiled
class Incumbent(NamedTuple):
    """The least violating assignment of an allowed size, and among feasible ones the cheapest."""

    values: Subset
    trail: Integers
    """The flips since then, which spare a copy of all values at each improvement."""
    n: int
    offset: int
    min_size: int
    max_size: int
    state: Scalars

    def begin(self, run: Run, rows: WeightedRows) -> None:
        """Put the rows and the run at the given start, or else at a smallest subset."""
        for variable in range(len(self.values)):
            is_given = run.has_start() and variable < self.n
            self.values[variable] = run.start[variable] if is_given else variable < self.min_size
        self.state.violation = self.state.cost = _UNSEEN
        rows.state.work = self.state.counted_work = 0
        self._hand_over(run, rows)
        rows.set_rates(0.0, 0.0)
        self.go_back(rows)
        for variable in range(self.n, len(self.values)):  # A start does not give these.
            score = rows.scores[variable]
            if score > 0 or (score == 0 and rows.saving(variable) > 0):
                self.flip(rows, variable)
        self.offer(rows)

    def go_back(self, rows: WeightedRows) -> None:
        rows.load(self.values)
        self.state.flips = self.state.size = 0
        for variable in range(self.n):
            self.state.size += self.values[variable]

    def flip(self, rows: WeightedRows, variable: int) -> None:
        self.trail[min(self.state.flips, len(self.trail) - 1)] = variable
        self.state.flips += 1
        self.state.size += rows.signs[variable] if variable < self.n else 0
        rows.flip(variable)

    def offer(self, rows: WeightedRows) -> bool:
        """Take the rows' assignment if it is better."""
        state, violation = self.state, rows.state.violation
        is_cheaper = violation == 0 and rows.state.cost < state.cost
        if not (violation < state.violation or is_cheaper):
            return False
        if not self.min_size <= state.size <= self.max_size:
            return False
        for place in range(min(state.flips, len(self.trail))):
            variable = self.trail[place] if state.flips < len(self.trail) else place
            self.values[variable] = rows.signs[variable] < 0
        state.violation, state.cost = violation, _UNSEEN if violation else rows.state.cost
        state.flips, state.is_news = 0, True
        return True

    def report(self, run: Run, rows: WeightedRows) -> None:
        """Count a step. The run scores from scratch, so news waits for as much other work."""
        moves = (rows.state.work - self.state.counted_work) // _WORK_PER_MOVE
        self.state.counted_work = rows.state.work
        if self.state.is_news and rows.state.work >= self.state.due:
            self._hand_over(run, rows)
        else:
            run.spend(1 + moves)
        if rows.violated.size() == rows.costly.size() == 0 and not self.state.is_news:
            run.prove(rows.state.cost + self.offset)

    def _hand_over(self, run: Run, rows: WeightedRows) -> None:
        run.start_from(self.values[: self.n])
        self.state.due = rows.state.work + len(rows.by_row.values) + self.n
        self.state.is_news = False


def new_incumbent(model: LinearModel, space: Space) -> Incumbent:
    variables = len(model.costs)
    counters = dict.fromkeys(["violation", "cost", "flips", "size", "due", "counted_work"], 0)
    arrays = np.zeros(variables, np.bool_), np.zeros(variables, np.int64)
    state = Scalars(**counters, is_news=False)
    return Incumbent(*arrays, space.n, int(model.offset), space.min_size, space.max_size, state)
