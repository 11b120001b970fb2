from typing import NamedTuple

import numpy as np
import pytest

from algorithms.algorithm import Descent
from algorithms.annealing import Annealing
from algorithms.hill_climbing import HillClimbing
from algorithms.iterated_search import IteratedSearch
from algorithms.tabu import TabuSearch
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated, rugged, size


class Logged(NamedTuple):
    inner: object
    log: list

    def descend(self, run):
        start = run.subset.copy(), run.utility()
        self.inner.descend(run)
        self.log.append((*start, run.subset.copy()))


class LoggedDescent(Descent):
    def __init__(self, inner):
        self.inner, self.log = inner, []

    def descent(self, n):
        return Logged(self.inner.descent(n), self.log)


@pytest.mark.parametrize("inner", [HillClimbing(stagnation=3), TabuSearch(2, 2)])
@pytest.mark.parametrize(("n", "strength"), [(16, 4), (3, 10)])
def test_kicks_the_last_end_point_that_was_no_worse(inner, n, strength):
    utility, descent = rugged(n), LoggedDescent(inner)
    evaluated(IteratedSearch(descent, strength), utility, n, 100 * n)
    incumbent, kicks = descent.log[0][-1], set()
    for start, start_utility, end in descent.log[1:]:
        assert start_utility == utility(start)
        kicks.add(size(start ^ incumbent))
        if utility(end) <= utility(incumbent):
            incumbent = end
    assert kicks == set(range(1, min(strength, n) + 1))


def test_begins_as_its_descent_does():
    descent = HillClimbing()
    alone = evaluated(descent, size, 30, 40)
    assert np.array_equal(evaluated(IteratedSearch(descent), size, 30, 40), alone)


def test_refuses_a_search_that_never_ends():
    with pytest.raises(InputError, match="cannot wrap Annealing"):
        IteratedSearch(Annealing())
