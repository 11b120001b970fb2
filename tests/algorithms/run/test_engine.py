import math
import threading

import numpy as np
import pytest

from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine, Stopped
from algorithms.tabu import TabuSearch
from problems.function import FunctionProblem, UtilityError
from problems.sources.generators.planted_clique import planted_clique
from problems.vertex_cover import VertexCover
from tests.algorithms.scripted import rugged, watch
from tests.everything import ALGORITHMS, GENERAL, sample

ENDLESS = 2**62


@pytest.mark.parametrize("algorithm", GENERAL)
@pytest.mark.parametrize("n", [1, 9])
def test_a_plain_utility_is_called_once_per_counted_evaluation(algorithm, n):
    utility = rugged(n, levels=50)
    outcome, seen = watch(ALGORITHMS[algorithm], lambda members: utility(members) / 7, n, 333)
    assert len(seen) == outcome.evaluations == 333
    assert outcome.best_utility == min(map(utility, seen)) / 7
    assert outcome.solved is None


def test_the_trace_is_a_bounded_part_of_the_best_so_far_curve():
    calls = iter(range(0, -(10**6), -1))
    outcome, _ = watch(HillClimbing(), lambda members: next(calls), 5, 20_000)
    assert (outcome.trace_utility == 1 - outcome.trace_evaluations).all()
    assert outcome.trace_evaluations[[0, -1]].tolist() == [1, 20_000]
    assert 30 < len(outcome.trace_evaluations) < 50


@pytest.mark.parametrize("budget", [1, 700, 9_000, 60_000])
def test_the_journal_gives_the_best_subset_of_a_large_instance(budget):
    problem = VertexCover(planted_clique(n=2100, p=0.01).data)
    outcome = Engine(problem, HillClimbing(), "fair", budget).run(0)
    assert problem.utility(outcome.best_subset) == outcome.best_utility


@pytest.mark.parametrize("algorithm", [HillClimbing(), TabuSearch(stagnation=ENDLESS)])
def test_a_time_limit_ends_a_compiled_run_and_says_so(algorithm):
    engine = Engine(sample("max_clique"), algorithm, "fair", ENDLESS, time_limit=0.02)
    assert engine.run(0).timed_out
    roomy = Engine(sample("max_clique"), algorithm, "fair", 100, time_limit=600)
    assert not roomy.run(0).timed_out


def test_stop_reaches_into_a_compiled_run():
    engine = Engine(sample("max_clique"), HillClimbing(), "fair", ENDLESS)
    engine.compile()
    threading.Timer(0.02, engine.stop).start()
    for seed in range(2):
        with pytest.raises(Stopped):
            engine.run(seed)


@pytest.mark.parametrize("algorithm", GENERAL)
def test_a_utility_may_be_infinite(algorithm):
    def utility(members):
        return math.inf if 0 in members or 1 in members else len(members)

    assert watch(ALGORITHMS[algorithm], utility, 4, 600)[0].best_utility == 0


@pytest.mark.parametrize(
    ("function", "complaint"),
    [
        (lambda subset: 1 / 0, "raised ZeroDivisionError"),
        (lambda subset: np.nan, "returned nan"),
        (lambda subset: None, "returned None"),
    ],
)
def test_a_failing_utility_is_blamed(function, complaint):
    with pytest.raises(UtilityError, match=f"Your utility .*test_engine.py, line .* {complaint}"):
        Engine(FunctionProblem(function, 3), HillClimbing(), "fair", 10).run(0)
