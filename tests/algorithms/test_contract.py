import random
from dataclasses import dataclass
from typing import NamedTuple

import pytest

from algorithms.algorithm import Algorithm, Descent
from algorithms.contract import Violation, check
from algorithms.hill_climbing import HillClimbing
from problems.problem import Problem
from tests.everything import ALGORITHMS, PAIRS, sample


@pytest.mark.parametrize(("problem", "algorithm"), PAIRS)
def test_every_pair_keeps_the_contract(problem, algorithm):
    check(sample(problem), ALGORITHMS[algorithm])


class Size(Problem):
    n = 6

    def __init__(self, kernel=None):
        self._kernel = kernel

    def utility(self, subset):
        return int(subset.sum())

    def kernel(self, scans):
        return self._kernel


class Counting:
    def load(self, subset):
        pass

    def utility(self, subset):
        return int(subset.sum())

    def probe(self, subset, element):
        return self.utility(subset) + (-1 if subset[element] else 1)

    def flip(self, subset, element):
        pass


class WrongDelta(Counting):
    def probe(self, subset, element):
        return super().probe(subset, element) + (element == 4)


class FlipsTheSubset(Counting):
    def flip(self, subset, element):
        subset[element] ^= True


def test_a_sound_plain_kernel_passes():
    check(Size(Counting()), HillClimbing())


@pytest.mark.parametrize(
    ("kernel", "complaint"),
    [
        (WrongDelta(), r"probe\(4\) gives 2, but the from-scratch utility of \[4\] is 1"),
        (FlipsTheSubset(), "flip changed the subset"),
    ],
)
def test_a_faulty_kernel_gets_a_counter_example(kernel, complaint):
    with pytest.raises(Violation, match=complaint):
        check(Size(kernel), HillClimbing())


class StopsEarly(NamedTuple):
    def search(self, run):
        run.restart()


class OwnRandomness(NamedTuple):
    def descend(self, run):
        element = random.randrange(len(run.subset))
        while random.random() < 0.9 and not run.over():
            run.probe(element)


class PeeksForFree(NamedTuple):
    def descend(self, run):
        best = min(range(len(run.subset)), key=lambda i: run.kernel.probe(run.subset, i))
        run.move(best, run.probe(best))


@dataclass(frozen=True)
class Peeker(Descent):
    def descent(self, n):
        return PeeksForFree()


def test_an_evaluation_that_bypasses_the_count_is_caught():
    with pytest.raises(Violation, match=r"test_contract.py, line \d+: .* run.kernel.probe"):
        check(Size(Counting()), Peeker())


@dataclass(frozen=True)
class Quitter(Algorithm):
    def searcher(self, n):
        return StopsEarly()


@dataclass(frozen=True)
class Gambler(Descent):
    def descent(self, n):
        return OwnRandomness()


@pytest.mark.parametrize(
    ("algorithm", "complaint"), [(Quitter(), "ended after 1 eval"), (Gambler(), "two runs differ")]
)
def test_a_faulty_algorithm_is_caught(algorithm, complaint):
    random.seed(0)
    with pytest.raises(Violation, match=complaint):
        check(Size(), algorithm)
