from collections import Counter

import pytest
from scipy.stats import chisquare

from algorithms.tabu import TabuSearch
from tests.algorithms.scripted import rugged, watch


@pytest.mark.parametrize("tenure", [0, 3, 4])
@pytest.mark.parametrize("protocol", ["fair", "published"])
def test_every_step_follows_the_rules(protocol, tenure):
    """Utilities are distinct, so the rules leave no choice, and a plain replay predicts all."""
    n, stagnation, utility = 7, 6, rugged(7, levels=10**9)
    _, seen = watch(TabuSearch(tenure, stagnation), utility, n, 4000, protocol)

    position = 0
    while position < len(seen) - 40 * n:
        current, flips, stale = seen[position], [], 0
        position += 1
        reference = min(map(utility, seen[:position] if protocol == "published" else [current]))
        while stale < stagnation:
            assert seen[position : position + n] == [current ^ {i} for i in range(n)]
            position += n
            values = [utility(current ^ {i}) for i in range(n)]
            tabu = flips[max(0, len(flips) - tenure) :]
            allowed = [i for i in range(n) if i not in tabu or values[i] < reference]
            flips.append(min(allowed, key=values.__getitem__))
            current ^= {flips[-1]}
            stale = 0 if utility(current) < reference else stale + 1
            reference = min(reference, utility(current))


def test_ties_are_broken_uniformly():
    n, first_flips = 40, Counter()
    for seed in range(300):
        _, seen = watch(TabuSearch(), lambda members: 0, n, n + 2, seed=seed)
        (flipped,) = seen[-1] ^ {0} ^ seen[0]
        first_flips[flipped] += 1
    assert chisquare([first_flips[element] for element in range(n)]).pvalue > 0.001


def test_a_descent_ends_when_every_flip_is_tabu():
    # A start, two steps, and a scan that finds nothing allowed: 7 evaluations a descent.
    outcome, _ = watch(TabuSearch(tenure=5), lambda members: 0, 2, 70)
    assert outcome.restarts == 9
