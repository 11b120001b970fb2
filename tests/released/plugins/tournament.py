"""A descent that samples a few neighbours, and moves to the best if it is no worse."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms.algorithm import Descent
from algorithms.parameters import require_count
from problems.kernels.compiled import compiled


@compiled
class Rounds(NamedTuple):
    size: int
    stagnation: int

    def descend(self, run):
        reference = run.reference()
        stale_rounds = 0
        while stale_rounds < self.stagnation:
            winner, lowest = -1, run.utility()
            for drawn in range(self.size):
                element = run.draw(drawn)
                utility = run.probe(element)
                if run.over():
                    return
                if utility <= lowest:
                    winner, lowest = element, utility
            if winner >= 0:
                run.move(winner, lowest)
            stale_rounds = 0 if lowest < reference else stale_rounds + 1
            reference = min(reference, lowest)


@dataclass(frozen=True)
class Tournament(Descent):
    size: int = 8
    stagnation: int = 50

    def __post_init__(self):
        require_count(self, "size", least=1)
        require_count(self, "stagnation", least=1)

    def descent(self, n):
        return Rounds(min(self.size, n), self.stagnation)
