"""Simulated annealing that measures its temperatures, and cools over the whole budget."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Algorithm, Run, compiled
from algorithms.operators.metropolis import accepts
from algorithms.parameters import NEVER, require_between

_PROBES_PER_ELEMENT = 10
_FEWEST_PROBES = 1000
_BUDGET_PER_PROBE = 10
# Relative to a float utility, a smaller rise is taken for a rounding error.
_NOISE = 1e-12


@compiled
class _FitAndCool(NamedTuple):
    probes: int
    hot_factor: float
    cold_factor: float

    def search(self, run: Run) -> None:
        run.restart()
        budget = run.ledger.state.budget
        mean, smallest = self._measure_rises(run, min(self.probes, budget // _BUDGET_PER_PROBE))
        hot = mean * self.hot_factor
        cold = min(hot, smallest * self.cold_factor)
        # With only a time limit there is no end to aim for, so ever longer schedules follow.
        length = budget - run.ledger.state.evaluations if budget < NEVER else self.probes
        while not run.over():
            self._cool(run, hot, cold, length)
            length *= 2

    def _measure_rises(self, run: Run, probes: int) -> tuple[float, float]:
        """The mean and the smallest rise in U that a hill climber refuses.

        It measures on the way down, since a random subset's neighbours show little but the penalty.
        """
        count, mean, smallest = 0, 0.0, math.inf
        for _ in range(probes):
            if run.over():
                break
            element = run.random.below(len(run.subset))
            utility = run.probe(element)
            if utility <= run.utility():
                run.move(element, utility)
                continue
            rise = float(utility - run.utility())
            noise = 0.0 if run.state.resolution else _NOISE * abs(utility)
            if noise < rise < math.inf:
                count += 1
                mean += (rise - mean) / count
                smallest = min(smallest, rise)
        return (mean, smallest) if count else (1.0, 1.0)

    def _cool(self, run: Run, hot: float, cold: float, length: int) -> None:
        temperature = hot
        cooling = (cold / hot) ** (1 / length)
        for _ in range(length):
            if run.over():
                break
            element = run.random.below(len(run.subset))
            utility = run.probe(element)
            if utility <= run.utility() or accepts(
                utility - run.utility(), temperature, run.random
            ):
                run.move(element, utility)
            temperature *= cooling


@dataclass(frozen=True)
class BudgetAnnealing(Algorithm):
    first_acceptance: float = 0.5
    """At the start, the mean rise is taken with this probability."""
    last_acceptance: float = 0.01
    """At the end, the smallest rise is taken with this probability over n."""

    def __post_init__(self) -> None:
        require_between(self, "first_acceptance", above=0, below=1)
        require_between(self, "last_acceptance", above=0, below=1)

    def searcher(self, n: int) -> _FitAndCool:
        return _FitAndCool(
            probes=max(_FEWEST_PROBES, _PROBES_PER_ELEMENT * int(n)),
            hot_factor=-1 / math.log(self.first_acceptance),
            cold_factor=1 / (math.log(n) - math.log(self.last_acceptance)),
        )
