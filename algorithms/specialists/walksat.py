"""WalkSAT (Selman, Kautz and Cohen, 1994): a free flip, else a random or the least harmful one."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Descent, Specialist, compiled
from algorithms.parameters import NEVER, require_between, require_count
from algorithms.run.random_stream import RandomStream
from algorithms.specialists.formulas.focused_walk import (
    FocusedWalk,
    longest_clause,
    mean_length,
    new_focused_walk,
)
from problems.forms import Clauses
from problems.kernels.words import item_at, mask_of

_NOISE_BY_LENGTH = {3: 0.567, 4: 0.38, 5: 0.25, 6: 0.17, 7: 0.11}


@compiled
class _LeastBreaksOrNoise(NamedTuple):
    noise: float
    ties: NDArray[np.int64]

    def choose(self, clauses: Any, start: int, stop: int, random: RandomStream) -> int:
        least, tied = NEVER, 0
        for place in range(start, stop):
            breaks = clauses.breaks(item_at(clauses.literals, place))
            tied &= mask_of(breaks >= least)
            least = min(least, breaks)
            self.ties[tied] = place
            tied += breaks == least
        greedy = item_at(self.ties, random.below(tied))
        anyone = start + random.below(stop - start)
        is_noisy = mask_of((least > 0) & (random.uniform() <= self.noise))
        return greedy + ((anyone - greedy) & is_noisy)


@dataclass(frozen=True)
class WalkSat(Specialist, Descent):
    needs = Clauses

    noise: float | None = None
    """The chance of a random flip where none is free. None suits it to the clauses' length."""
    stagnation: int = 10**8
    """End the descent after this many flips in a row that don't beat its best."""

    def __post_init__(self) -> None:
        if self.noise is not None:
            require_between(self, "noise", above=0, below=1)
        require_count(self, "stagnation", least=1)

    def descent(self, n: int) -> FocusedWalk:
        lists = self.problem.lists
        noise = self.noise or _NOISE_BY_LENGTH[min(max(mean_length(lists), 3), 7)]
        rule = _LeastBreaksOrNoise(noise, np.zeros(longest_clause(lists) + 1, np.int64))
        return new_focused_walk(rule, lists, self.stagnation)
