"""The choice of a flip: the best of some samples that is not tabu, and the oldest among equals."""

from typing import NamedTuple

import numpy as np

from algorithms.run.random_stream import RandomStream
from algorithms.specialists.programs.weighted_rows import Reals, WeightedRows
from problems.data.rules import Integers
from problems.kernels.compiled import Scalars, compiled
from problems.kernels.words import INDEX

_ROWS, _PER_ROW, _COSTLY, _ANY = 3, 512, 192, 50
"""The sizes of the samples."""
_TENURES = 3
_NOISE = 1e-7
"""Scores are sums of floats, so a smaller gain may be none."""
_LEAST_COST = 1e-3


@compiled
class Candidates(NamedTuple):
    costs: Reals
    """In units of the mean cost."""
    flipped_at: Integers
    tabu_until: Integers
    state: Scalars

    def reset(self) -> None:
        self.state.step = 0
        for variable in range(len(self.costs)):
            self.flipped_at[variable] = self.tabu_until[variable] = 0

    def set_price(self, price: float, is_capped: bool) -> None:
        self.state.price, self.state.is_capped = price, is_capped

    def raise_price(self, step: float) -> None:
        self.state.price += step

    def next_step(self) -> None:
        self.state.step += 1
        self.forget_best()

    def forget_best(self) -> None:
        self.state.best, self.state.value = -1, -np.inf

    def best(self) -> int:
        return self.state.best

    def forbid(self, variable: int, random: RandomStream) -> None:
        self.flipped_at[variable] = self.state.step
        self.tabu_until[variable] = self.state.step + 1 + random.below(_TENURES)

    def sample_all(self, rows: WeightedRows, random: RandomStream, has_multipliers: bool) -> bool:
        """Look wherever a flip may gain, and tell whether one does."""
        self.sample_costly(rows, random)
        violated = rows.violated.size()
        for turn in range(min(violated, _ROWS)):
            place = turn if violated <= _ROWS else random.below(violated)
            self.sample_row(rows, random, rows.violated.members[place])
        for _ in range(_ANY if has_multipliers else 0):
            self._consider(rows, random.below(len(self.costs)))
        return self.state.value > _NOISE

    def sample_costly(self, rows: WeightedRows, random: RandomStream) -> None:
        count = rows.costly.size()
        for turn in range(min(count, _COSTLY)):
            place = turn if count <= _COSTLY else random.below(count)
            self._consider(rows, rows.costly.members[place])
        rows.state.work += 1 + min(count, _COSTLY)

    def sample_row(self, rows: WeightedRows, random: RandomStream, row: int) -> None:
        """Look at the flips that take a violated row's sum towards its limit."""
        matrix, direction = rows.by_row, 1 if rows.sums[row] < rows.lower[row] else -1
        count = matrix.starts[row + 1] - matrix.starts[row]
        for turn in range(min(count, _PER_ROW)):
            entry = matrix.starts[row] + (turn if count <= _PER_ROW else random.below(count))
            variable = matrix.indices[entry & INDEX] & INDEX
            if direction * rows.signs[variable] * matrix.values[entry & INDEX] > 0:
                self._consider(rows, variable)
        rows.state.work += 1 + min(count, _PER_ROW)

    def _consider(self, rows: WeightedRows, variable: int) -> None:
        state, at = self.state, variable & INDEX
        if state.is_capped:
            value = rows.gain(at) / max(abs(self.costs[at]), _LEAST_COST)
        else:
            value = rows.gain(at) - state.price * rows.signs[at] * self.costs[at]
        if value < state.value or self.tabu_until[at] >= state.step:
            return
        if value > state.value or self.flipped_at[at] < self.flipped_at[state.best]:
            state.best, state.value = at, value


def new_candidates(costs: Integers) -> Candidates:
    mean = np.abs(costs[costs != 0]).mean() if costs.any() else 1.0
    state = Scalars(step=0, best=-1, value=0.0, price=0.0, is_capped=False)
    return Candidates(costs / mean, np.zeros_like(costs), np.zeros_like(costs), state)
