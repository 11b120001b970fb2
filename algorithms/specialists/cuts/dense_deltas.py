"""What each flip adds to a quadratic form, kept up to date from a full matrix, and what is tabu."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.specialists.cuts.field_range import largest_field
from problems import QuadraticForm, Scalars, compiled, read_only
from problems.kernels.lanes import (
    BLOCK,
    Lanes,
    get_lanes,
    highest_value,
    lane_array,
    lowest_lane,
    minimum,
    narrowest,
    padded,
    to_bits,
    where,
)
from problems.kernels.words import count_ones, item_at, nth_one


@compiled
class DenseDeltas(NamedTuple):
    linear: NDArray[np.int64]
    matrix: NDArray[Any]
    fields: NDArray[Any]
    """What U gains if the element is in the subset. The padding is too high ever to be chosen."""
    free_from: NDArray[np.int32]
    sides: NDArray[Any]
    """All ones for an element in the subset, or else zero."""
    state: Scalars

    def load(self, run: Run) -> None:
        self.fields.fill(highest_value(self.fields))
        for element in range(len(self.linear)):
            self.fields[element] = self.linear[element]
            self.sides[element] = -int(run.subset[element])
        for element in range(len(self.linear)):
            if run.subset[element]:
                self._add_row(element, 0)

    def flip(self, run: Run, element: int) -> None:
        side = item_at(self.sides, element)
        utility = run.utility() + ((item_at(self.fields, element) ^ side) - side)
        self._add_row(element, side)
        self.sides[element] = ~side
        run.flip(element)
        run.step(utility)

    def free_all(self) -> None:
        self.free_from.fill(0)
        self.state.moves = 0

    def forbid(self, element: int, tenure: int) -> None:
        self.state.moves += 1
        self.free_from[element] = self.state.moves + tenure

    def best_allowed(self, run: Run, aspiration: int) -> int:
        """The allowed flip with the lowest delta. Ties are broken at random.

        A tabu flip is allowed if its delta is below the aspiration.
        """
        aspiration = max(aspiration, -int(highest_value(self.fields)))
        lows = self._allowed(0, aspiration)
        for start in range(BLOCK, len(self.fields), BLOCK):
            lows = minimum(lows, self._allowed(start, aspiration))
        delta = lowest_lane(lows)
        start = run.random.below(len(self.fields) // BLOCK) * BLOCK
        while True:
            ties = to_bits(self._allowed(start, aspiration) == delta)
            if ties:
                return start + nth_one(ties, run.random.below(count_ones(ties)))
            start = start + BLOCK if start + BLOCK < len(self.fields) else 0

    def _allowed(self, start: int, aspiration: int) -> Lanes:
        sides = get_lanes(self.sides, start, BLOCK)
        deltas: Lanes = (get_lanes(self.fields, start, BLOCK) ^ sides) - sides
        free = get_lanes(self.free_from, start, BLOCK) <= self.state.moves
        return where(free | (deltas < aspiration), deltas, highest_value(self.fields))

    def _add_row(self, element: int, negated: int) -> None:
        row = self.matrix[element]
        if negated:
            for other in range(len(row)):
                self.fields[other] -= row[other]
        else:
            for other in range(len(row)):
                self.fields[other] += row[other]


def new_dense_deltas(form: QuadraticForm) -> DenseDeltas:
    n, heaviest = form.n, int(np.abs(form.couplings).max(initial=0))
    dtype = narrowest(largest_field(form) + 1, np.int32, np.int64)
    entry = narrowest(heaviest, np.int16, dtype)
    matrix = lane_array(n * padded(n), entry).reshape(n, -1)
    matrix[np.arange(n).repeat(np.diff(form.starts)), form.neighbours] = form.couplings
    return DenseDeltas(
        linear=read_only(form.linear),
        matrix=matrix,
        fields=lane_array(n, dtype),
        free_from=lane_array(n, np.int32),
        sides=lane_array(n, dtype),
        state=Scalars(moves=0),
    )
