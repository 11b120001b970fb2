from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

from algorithms import Descent, Specialist, compiled
from algorithms.compset import Compset
from algorithms.contract import Violation, check
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from algorithms.specialist import counted_unit, skip_reason
from problems import InputError, Problem
from tests.everything import sample


class Mismatches(Problem):
    def __init__(self, wanted):
        self.wanted, self.n = np.array(wanted, bool), len(wanted)

    def utility(self, subset):
        return int((subset != self.wanted).sum())


@compiled
class Mend(NamedTuple):
    wanted: np.ndarray
    error: int
    bound: int

    def descend(self, run):
        run.prove(self.bound)
        for element in range(len(self.wanted)):
            if run.subset[element] != self.wanted[element]:
                run.flip(element)
                run.step(run.utility() - 1 - self.error)


@dataclass(frozen=True)
class Mender(Specialist, Descent):
    serves = (Mismatches,)
    error: int = 0
    bound: int = 0

    def declines(self, problem):
        return "it needs two elements" if problem.n < 2 else None

    def descent(self, n):
        return Mend(self.problem.wanted, self.error, self.bound)


PROBLEM = Mismatches([1, 0, 1] * 7)


@pytest.mark.parametrize("algorithm", [Mender(), Compset(Mender())])
def test_it_counts_its_moves_and_ends_at_its_proof(algorithm):
    start = Engine(PROBLEM, HillClimbing(), "fair", 1).run(3)
    outcome = Engine(PROBLEM, algorithm, "fair", 1000).run(3)
    assert outcome.evaluations == 1 + start.best_utility
    assert (outcome.ended_by, outcome.bound, outcome.solved) == ("proof", 0, None)
    assert outcome.best_subset.tolist() == PROBLEM.wanted.tolist()
    assert counted_unit(algorithm) == "moves"
    check(PROBLEM, algorithm)


def test_a_bound_that_is_not_reached_ends_nothing():
    outcome = Engine(PROBLEM, Mender(bound=-1), "fair", 100).run(0)
    assert (outcome.ended_by, outcome.bound, outcome.evaluations) == ("budget", -1, 100)


@pytest.mark.parametrize(
    ("algorithm", "complaint"),
    [(Mender(error=1, bound=-99), "from-scratch utility"), (Mender(bound=99), "no U is below 99")],
)
def test_check_catches_a_false_claim(algorithm, complaint):
    with pytest.raises(Violation, match=complaint):
        check(PROBLEM, algorithm)


def test_it_says_what_it_cannot_take():
    assert skip_reason(Compset(Mender()), Mismatches([1])) == "it needs two elements"
    with pytest.raises(InputError, match="serves only Mismatches"):
        Engine(sample("sat"), Mender(), "fair", 10)
