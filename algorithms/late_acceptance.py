"""Late-acceptance hill climbing (LAHC)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Descent, Run, compiled
from algorithms.operators.utility_array import room_for_utilities, utility_type
from algorithms.parameters import NEVER, require_count

_LONGEST_HISTORY = 10**7


@compiled
class _AcceptLate(NamedTuple):
    history: NDArray[np.int64]
    most_idle: int

    def descend(self, run: Run) -> None:
        history = self.history.view(utility_type(run))
        for entry in range(len(history)):
            history[entry] = run.utility()
        slot = idle = 0
        while idle < self.most_idle and not run.over():
            element = run.random.below(len(run.subset))
            utility = run.probe(element)
            idle = 0 if utility < run.utility() else idle + 1
            if utility <= run.utility() or utility < history[slot]:
                run.move(element, utility)
            history[slot] = min(history[slot], run.utility())
            slot = slot + 1 if slot + 1 < len(history) else 0


@dataclass(frozen=True)
class LateAcceptance(Descent):
    """Takes a move that beats an earlier state. A descent, as it never rises above its start."""

    history: int = 100
    """A worse neighbour is taken if it beats the state of this many evaluations ago."""
    patience: int = 10
    """Give up after `patience * (n + history)` evaluations in a row with no step down."""

    def __post_init__(self) -> None:
        require_count(self, "history", least=1, most=_LONGEST_HISTORY)
        require_count(self, "patience", least=1)

    def descent(self, n: int) -> _AcceptLate:
        most_idle = min(self.patience * (int(n) + self.history), NEVER)
        return _AcceptLate(room_for_utilities(self.history), most_idle)
