import math

import pytest
from scipy.stats import binomtest

from algorithms.annealing import Annealing
from algorithms.operators.metropolis import accepts
from algorithms.run.random_stream import new_random_stream
from problems.errors import InputError
from tests.algorithms.scripted import watch


@pytest.mark.parametrize(("rise", "temperature"), [(1, 10), (3, 2), (1, 0.25)])
def test_a_rise_is_accepted_with_the_metropolis_probability(rise, temperature):
    random = new_random_stream(1)
    accepted = sum(bool(accepts(rise, temperature, random)) for _ in range(20_000))
    assert binomtest(accepted, 20_000, math.exp(-rise / temperature)).pvalue > 0.001


def test_it_cools_per_accepted_move_and_restarts_hot():
    """With one element every fall is taken, and the first rise that is refused ends a descent."""
    temperature, cooling = 8, 0.5

    def expected_evaluations(at_top):
        total, going, step = 1, 1.0, 0
        while going > 1e-12:
            total += going
            going *= 1 if at_top else math.exp(-1 / (temperature * cooling**step))
            at_top, step = not at_top, step + 1
        return total

    outcome, _ = watch(Annealing(temperature, cooling), len, 1, 20_000)
    per_descent = (expected_evaluations(True) + expected_evaluations(False)) / 2
    assert 20_000 / outcome.restarts == pytest.approx(per_descent, rel=0.02)


def test_it_never_leaves_a_plateau():
    outcome, _ = watch(Annealing(cooling=0.1), lambda members: 0, 5, 2000)
    assert outcome.restarts == 0


@pytest.mark.parametrize("bad", [{"temperature": 0}, {"cooling": 1}, {"cooling": float("nan")}])
def test_an_impossible_schedule_is_refused(bad):
    with pytest.raises(InputError, match=f"{next(iter(bad))} must be a number above 0"):
        Annealing(**bad)
