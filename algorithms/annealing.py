"""Simulated annealing (SA) with the paper's schedule: section 3."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Algorithm, Run, compiled, require_between
from algorithms.operators.metropolis import HOPELESS, accepts
from algorithms.operators.restarts import Restarts

# Cooling would get stuck among the subnormal floats, which are also very slow.
_ABSOLUTE_ZERO = 1e-300


@compiled
class _Anneal(NamedTuple):
    temperature: float
    cooling: float

    def descend(self, run: Run) -> None:
        temperature = self.temperature
        frozen = max(run.state.resolution / HOPELESS, _ABSOLUTE_ZERO)
        while temperature > frozen:
            if not self._step(run, temperature):
                return
            temperature *= self.cooling
        # No rise can be accepted any more, which leaves the hill climber's faster step.
        run.climber.climb_on_plateau(run)

    def _step(self, run: Run, temperature: float) -> bool:
        for tried in range(len(run.subset)):
            if run.over():
                break
            element = run.draw(tried)
            utility = run.probe(element)
            # The difference of two infinities is no number.
            rise = 0 if utility == run.utility() else utility - run.utility()
            if accepts(rise, temperature, run.random):
                run.move(element, utility)
                return True
        return False


@dataclass(frozen=True)
class Annealing(Algorithm):
    """Geometric cooling from a fixed temperature, with random restarts.

    No `Descent`: it wanders far from its start, so COMPSET has nothing to offer it.
    """

    temperature: float = 100.0
    cooling: float = 0.95
    """The temperature is multiplied by this after each accepted move."""

    def __post_init__(self) -> None:
        require_between(self, "temperature", above=0)
        require_between(self, "cooling", above=0, below=1)

    def searcher(self, n: int) -> Restarts:
        return Restarts(_Anneal(self.temperature, self.cooling))
