import math
from itertools import count

import numpy as np
import pytest

from algorithms.budget_annealing import BudgetAnnealing
from algorithms.parameters import NEVER
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated, rugged, size

N = 20
PROBES = 1000


def rises_taken(subsets):
    """When U is the size: the evaluations that offered a rise, and whether each was taken."""
    current, times, taken = subsets[0], [], []
    for time in range(1, len(subsets) - 1):
        # Neighbours of a rejected candidate and of the current state differ in parity.
        moved = size(subsets[time + 1] ^ subsets[time]) == 1
        if size(subsets[time]) > size(current):
            times.append(time)
            taken.append(moved)
        else:
            assert moved
        current = subsets[time] if moved else current
    return np.array(times), np.array(taken)


@pytest.mark.parametrize("budget", [2000, 5000])
def test_cools_geometrically_over_the_budget(budget):
    times, taken = rises_taken(evaluated(BudgetAnnealing(0.6, 0.2), size, N, budget))
    probes = budget // 10
    assert not taken[times <= probes].any()
    share = (times - probes) / (budget - probes)
    hot, cold = -1 / math.log(0.6), -1 / math.log(0.2 / N)
    chances = np.exp(-1 / (hot * (cold / hot) ** share))
    for quarter in range(4):
        within = np.ceil(4 * share) == quarter + 1
        expected = chances[within].sum()
        assert abs(taken[within].sum() - expected) < 4 * math.sqrt(expected)


@pytest.mark.parametrize("change", [lambda u: u * 2**20 + 2**60, lambda u: u / 2**40])
def test_the_utility_s_unit_and_origin_do_not_matter(change):
    utility = rugged(N)
    changed = evaluated(BudgetAnnealing(), lambda subset: change(utility(subset)), N, 500)
    assert np.array_equal(changed, evaluated(BudgetAnnealing(), utility, N, 500))


def test_without_a_budget_each_schedule_is_twice_as_long():
    calls = count()

    def utility(subset):
        return size(subset) if next(calls) < 8 * PROBES else -1

    times, taken = rises_taken(evaluated(BudgetAnnealing(), utility, N, NEVER, optimum=-1))
    for start in (PROBES, 2 * PROBES, 4 * PROBES):
        assert taken[(start < times) & (times < start + 200)].mean() > 0.2
        assert taken[(2 * start - 100 < times) & (times < 2 * start)].mean() < 0.03


def test_infinite_rises_set_no_temperature():
    def utility(subset):
        return math.inf if subset[0] else float(size(subset))

    assert evaluated(BudgetAnnealing(), utility, N, 1500)[-100:].sum(axis=1).mean() < 2


@pytest.mark.parametrize("name", ["first_acceptance", "last_acceptance"])
def test_refuses_certainty(name):
    with pytest.raises(InputError, match=name):
        BudgetAnnealing(**{name: 1})
