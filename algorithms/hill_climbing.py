"""Stochastic hill climbing (SHC): section 3 of the paper."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Descent, Run, require_count
from problems.kernels.compiled import Fixed, compiled


@compiled
class _Climb(NamedTuple):
    stagnates: int
    stagnation: int

    def descend(self, run: Run) -> None:
        reference = run.reference()
        stale_steps = 0
        while run.climber.can_try() and not (self.stagnates and stale_steps == self.stagnation):
            stale_steps += run.climber.try_no_worse(run)
            if run.utility() < reference:
                reference, stale_steps = run.utility(), 0


@dataclass(frozen=True)
class HillClimbing(Descent):
    stagnation: int | None = None
    """Give up after this many steps in a row that don't beat the reference. None never does."""

    def __post_init__(self) -> None:
        if self.stagnation is not None:
            require_count(self, "stagnation", least=1)

    def descent(self, n: int) -> _Climb:
        return _Climb(Fixed(self.stagnation is not None), self.stagnation or 0)
