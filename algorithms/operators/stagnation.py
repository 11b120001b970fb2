"""Tells a wrapper when its rounds have stopped bringing anything."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.operators.utility_array import room_for_utilities, utility_type


@compiled
class Stagnation(NamedTuple):
    rounds: int
    reference: NDArray[np.int64]
    state: Scalars

    def restart(self, run: Run) -> None:
        """Count afresh. The `published` protocol keeps the reference across restarts."""
        self.state.has_reference = run.state.keeps_references and run.ledger.state.restarts > 0
        self.state.stale_rounds = 0

    def ends_with(self, run: Run, utility: float) -> bool:
        """Whether a round that got this far is one too many that failed to beat the reference."""
        reference = self.reference.view(utility_type(run))
        if self.state.has_reference and utility >= reference[0]:
            self.state.stale_rounds += 1
        else:
            reference[0], self.state.has_reference, self.state.stale_rounds = utility, True, 0
        return self.state.stale_rounds == self.rounds


def new_stagnation(rounds: int) -> Stagnation:
    return Stagnation(rounds, room_for_utilities(1), Scalars(has_reference=False, stale_rounds=0))
