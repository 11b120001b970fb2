import pytest

from algorithms.hill_climbing import HillClimbing
from problems.errors import InputError
from tests.algorithms.scripted import rugged, watch


@pytest.mark.parametrize("stagnation", [None, 3])
@pytest.mark.parametrize("protocol", ["fair", "published"])
def test_every_evaluation_follows_the_rules(protocol, stagnation):
    # Without stagnation a plateau holds a climb for ever, so that case has no ties.
    n, utility = 8, rugged(8, levels=40 if stagnation else 10**9)
    outcome, seen = watch(HillClimbing(stagnation), utility, n, 3000, protocol)
    assert len(seen) == 3000

    current, best, starts = None, float("inf"), 0
    for subset in seen:
        best = min(best, utility(subset))
        if current is None:
            current, tried, stale, starts = subset, set(), 0, starts + 1
            reference = best if protocol == "published" else utility(subset)
            continue
        (flipped,) = subset ^ current
        assert flipped not in tried
        tried.add(flipped)
        if utility(subset) <= utility(current):
            current, tried = subset, set()
            stale = 0 if utility(subset) < reference else stale + 1
            reference = min(reference, utility(subset))
        if len(tried) == n or stale == stagnation:
            current = None
    assert outcome.restarts == starts - 1 > 10
    assert outcome.best_utility == best


@pytest.mark.parametrize("stagnation", [0, -1, 2.5, "many", True])
def test_an_impossible_stagnation_is_refused(stagnation):
    with pytest.raises(InputError, match="stagnation must be a whole number of at least 1"):
        HillClimbing(stagnation)
