import itertools

import numpy as np
import pytest

from algorithms.compset import Compset
from algorithms.duet import Duet, cross
from algorithms.hill_climbing import HillClimbing
from algorithms.tabu import TabuSearch
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated, rugged, size


def test_an_elimination_is_a_crossover_whose_mask_is_the_start():
    """Elements don't interact, so these eight are all the cases that there are."""
    start, first, second = np.array(list(itertools.product([False, True], repeat=3))).T.copy()
    conflicts = (first != start) & (second != ~start)
    expected = [(first ^ conflicts).tolist(), (second ^ conflicts).tolist()]
    assert cross(first, second, start) == conflicts.sum() == 2
    assert [first.tolist(), second.tolist()] == expected


@pytest.mark.parametrize("descent", [HillClimbing(stagnation=3), TabuSearch(2, 2)])
@pytest.mark.parametrize("n", [1, 5, 12, 20])
def test_with_every_switch_on_it_evaluates_what_compset_does(descent, n):
    duet = Duet(descent, stagnation=3, complement=True, fixed_mask=True)
    for seed in range(2):
        ours, theirs = (evaluated(a, rugged(n), n, 700, seed) for a in (duet, Compset(descent, 3)))
        assert np.array_equal(ours, theirs)


@pytest.mark.parametrize("switch", ["complement", "fixed_mask", "recombine"])
def test_each_switch_matters(switch):
    on = {"complement": True, "fixed_mask": True, "recombine": True}
    duets = (Duet(HillClimbing(3), **switches) for switches in (on, on | {switch: False}))
    assert not np.array_equal(*(evaluated(duet, rugged(20), 20, 700) for duet in duets))


def test_without_recombination_every_second_start_is_a_complement():
    seen = evaluated(Duet(HillClimbing(1), complement=True, recombine=False), lambda _: 0, 30, 40)
    assert (seen[0::4] == ~seen[2::4]).all()
    assert min(map(size, seen[3:-1:4] ^ seen[4::4])) > 3


def test_a_switch_must_be_true_or_false():
    with pytest.raises(InputError, match="fixed_mask must be true or false"):
        Duet(HillClimbing(), fixed_mask=2)
