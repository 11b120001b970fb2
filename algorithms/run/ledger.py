"""What a run has spent and found: its count, its limits and its best so far."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from algorithms.run.best_so_far import BestSoFar, new_best_so_far
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import read_afresh
from problems.problem import Subset


@compiled
class Ledger(NamedTuple):
    """Once the run is over, evaluations count for nothing and record nothing."""

    best: BestSoFar
    limit: NDArray[np.int64]
    """The run is over at this many evaluations. Another thread may lower it."""
    state: Scalars

    def reset(self) -> None:
        self.state.evaluations = self.state.checkpoint = 0
        self.state.restarts = -1  # The first start is no restart.
        self.state.eliminations = self.state.operators_reversed = 0
        self.best.reset()

    def over(self) -> bool:
        """The limit lies in shared memory, so it is read only at checkpoints."""
        if rarely(self.state.evaluations >= self.state.checkpoint):
            limit = read_afresh(self.limit)
            self.state.checkpoint = min(limit, self.state.evaluations + self.state.poll_interval)
            return self.state.evaluations >= limit
        return False

    def charge(self, subset: Subset, flipped: int, utility: float) -> None:
        """One evaluation: of the subset with an element flipped, or as it is if that is -1."""
        if not self.over():
            self.state.evaluations += 1
            self.record(subset, flipped, utility)

    def record(self, subset: Subset, flipped: int, utility: float) -> None:
        is_start = flipped < 0 and self.state.evaluations == 1
        if rarely(utility < self.best.state.utility or is_start):
            self.best.improve(subset, flipped, utility, self.state.evaluations)
            if self.state.has_target and utility <= self.state.target:
                self.limit[0] = self.state.checkpoint = self.state.evaluations

    def spend(self, evaluations: int) -> None:
        """Count evaluations that are known to hold no new best."""
        limit = read_afresh(self.limit)
        self.state.evaluations += min(evaluations, max(0, limit - self.state.evaluations))
        # The count stands still at a lowered limit, and would never get to the checkpoint.
        self.state.checkpoint = min(self.state.checkpoint, limit)

    def count_elimination(self, operators: int) -> None:
        self.state.eliminations += 1
        self.state.operators_reversed += operators


def new_ledger(
    n: int, utility_type: DTypeLike, budget: int, target: float | None, poll_interval: int
) -> Ledger:
    counters = ["evaluations", "checkpoint", "restarts", "eliminations", "operators_reversed"]
    state = Scalars(
        **dict.fromkeys(counters, 0),
        poll_interval=poll_interval,
        budget=budget,
        target=np.array(target or 0, utility_type).item(),
        has_target=target is not None,
    )
    return Ledger(new_best_so_far(n, utility_type), np.array([budget], np.int64), state)
