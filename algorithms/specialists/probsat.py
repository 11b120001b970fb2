"""probSAT (Balint and Schöning, 2012): the fewer clauses a flip breaks, the likelier it is."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Descent, Specialist, compiled, require_between, require_count
from algorithms.run.random_stream import RandomStream
from algorithms.specialists.formulas.focused_walk import (
    FocusedWalk,
    longest_clause,
    mean_length,
    new_focused_walk,
)
from problems.forms import Clauses
from problems.kernels.clause_lists import ClauseLists
from problems.kernels.words import high_product, item_at

_CB_BY_LENGTH = {3: 2.06, 4: 2.85, 5: 3.7, 6: 5.1, 7: 5.4}
_EPSILON = 0.9
_MOST_BREAKS = 255


@compiled
class _ByProbability(NamedTuple):
    weights: NDArray[np.int64]
    """For each number of broken clauses."""
    running_totals: NDArray[np.int64]

    def choose(self, clauses: Any, start: int, stop: int, random: RandomStream) -> int:
        total = 0
        for offset in range(stop - start):
            breaks = clauses.breaks(item_at(clauses.literals, start + offset))
            total += item_at(self.weights, min(breaks, _MOST_BREAKS))
            self.running_totals[offset] = total
        drawn = high_product(random.word(), total)
        chosen = start
        for offset in range(stop - start - 1):
            chosen += item_at(self.running_totals, offset) <= drawn
        return chosen


@dataclass(frozen=True)
class ProbSat(Specialist, Descent):
    needs = Clauses

    cb: float | None = None
    """How strongly breaking is shunned. None takes the value that suits the clauses' length."""
    stagnation: int = 10**8
    """End the descent after this many flips in a row that don't beat its best."""

    def __post_init__(self) -> None:
        if self.cb is not None:
            require_between(self, "cb", above=1)
        require_count(self, "stagnation", least=1)

    def descent(self, n: int) -> FocusedWalk:
        return self.walk_on(self.problem.lists)

    def walk_on(self, lists: ClauseLists) -> FocusedWalk:
        length = min(max(mean_length(lists), 3), 7)
        cb = self.cb or _CB_BY_LENGTH[length]
        breaks = np.arange(_MOST_BREAKS + 1.0)
        shares = (1 + breaks / _EPSILON) ** -cb if length == 3 else cb**-breaks
        # Whole numbers add faster. The scale keeps a clause's total within a word.
        room = longest_clause(lists) + 1
        weights = np.maximum(shares * min(2**40, 2**62 // room), 1).astype(np.int64)
        rule = _ByProbability(weights, np.zeros(room, np.int64))
        return new_focused_walk(rule, lists, self.stagnation)
