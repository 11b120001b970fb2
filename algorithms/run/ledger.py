"""What a run has spent and found: its count, its limits, its clock and its best so far."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from algorithms.run.best_so_far import BestSoFar, new_best_so_far
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import read_afresh
from problems.problem import Subset

LIMIT, COUNT, POINTS = range(3)
"""The places in `Ledger.shared`."""


@compiled
class Ledger(NamedTuple):
    """Counts evaluations and records the best. Once the run is over, it does neither."""

    best: BestSoFar
    shared: NDArray[np.int64]
    """For other threads: the count at which the run is over, which they may lower, and to read,
    the count and the length of the trace at the last checkpoint."""
    state: Scalars

    def reset(self) -> None:
        self.state.evaluations = self.state.checkpoint = 0
        self.state.restarts = -1  # The first start is no restart.
        self.state.eliminations = self.state.operators_reversed = 0
        self.state.has_bound = False
        self.best.reset()

    def over(self) -> bool:
        """Whether the run is over. Only checkpoints read the slow shared memory and clock."""
        if rarely(self.state.evaluations >= self.state.checkpoint):
            self.best.keep_time(self.state.evaluations)
            self.shared[COUNT] = self.state.evaluations
            self.shared[POINTS] = self.best.state.points
            limit = read_afresh(self.shared)
            self.state.checkpoint = min(limit, self.state.evaluations + self.state.poll_interval)
            return self.state.evaluations >= limit
        return False

    def charge(self, subset: Subset, flipped: int, utility: float) -> None:
        """Count an evaluation: of the subset with an element flipped, or as it is for -1."""
        if not self.over():
            self.state.evaluations += 1
            self.record(subset, flipped, utility)

    def record(self, subset: Subset, flipped: int, utility: float) -> None:
        is_start = flipped < 0 and self.state.evaluations == 1
        if rarely(utility < self.best.state.utility or is_start):
            self.best.improve(subset, flipped, utility, self.state.evaluations)
            self._end_if_unbeatable()

    def spend(self, evaluations: int) -> None:
        """Count evaluations that are known to hold no new best."""
        limit = read_afresh(self.shared)
        self.state.evaluations += min(evaluations, max(0, limit - self.state.evaluations))
        # The count stands still at a lowered limit, and would never get to the checkpoint.
        self.state.checkpoint = min(self.state.checkpoint, limit)

    def raise_bound(self, bound: float) -> None:
        if not self.over():
            self.state.bound = max(self.state.bound, bound) if self.state.has_bound else bound
            self.state.has_bound = True
            self._end_if_unbeatable()

    def count_elimination(self, operators: int) -> None:
        self.state.eliminations += 1
        self.state.operators_reversed += operators

    def _end_if_unbeatable(self) -> None:
        best = self.best.state.utility
        reached_target = self.state.has_target and best <= self.state.target
        if reached_target or (self.state.has_bound and best <= self.state.bound):
            self.shared[LIMIT] = self.state.checkpoint = self.state.evaluations


def new_ledger(
    n: int, utility_type: DTypeLike, budget: int, target: float | None, poll_interval: int
) -> Ledger:
    counters = ["evaluations", "checkpoint", "restarts", "eliminations", "operators_reversed"]
    zero, aim = np.array([0, target or 0], utility_type).tolist()
    state = Scalars(
        **dict.fromkeys(counters, 0),
        poll_interval=poll_interval,
        budget=budget,
        target=aim,
        has_target=target is not None,
        bound=zero,
        has_bound=False,
    )
    return Ledger(new_best_so_far(n, utility_type), np.array([budget, 0, 0], np.int64), state)
