import math
import re
import time
from pathlib import Path

import numpy as np
import pytest

from algorithms import FunctionAlgorithm
from algorithms.contract import Violation, check
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from problems.constraints import Constraints
from problems.errors import InputError
from problems.function import FunctionProblem
from tests.everything import sample

PAGE = Path(__file__).parents[2] / "docs" / "functions.md"
SIZE = FunctionProblem(lambda subset: subset.sum(), 20)


def documented(name):
    blocks = re.findall(r"(?s)```python\n(.*?)```", PAGE.read_text(encoding="utf-8"))
    names = {}
    exec(next(block for block in blocks if f"def {name}(" in block), names)
    return names[name]


def outcome(function, budget=50, problem=SIZE, seed=0, **keys):
    return Engine(problem, FunctionAlgorithm(function), "fair", budget, **keys).run(seed)


def test_the_documented_function_keeps_the_contract():
    check(sample("max_clique"), FunctionAlgorithm(documented("my_search"), {"rate": 0.3}))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["nevergrad_search", "pymoo_search"])
def test_other_libraries_optimise_and_follow_the_seed(name):
    stripes = FunctionProblem(lambda subset: (subset != np.arange(20) % 2).sum(), 20)
    one, same, other = (outcome(documented(name), 1500, stripes, s, optimum=0) for s in (0, 0, 1))
    assert one.solved and other.solved
    assert one.trace_evaluations.tolist() == same.trace_evaluations.tolist()
    assert one.trace_evaluations.tolist() != other.trace_evaluations.tolist()
    assert outcome(documented(name), 77, sample("max_clique")).evaluations == 77


def test_stray_randomness_is_caught():
    def stray(run):
        while True:
            run.score(np.random.random(run.n) < 0.5)

    with pytest.raises(Violation, match=r"np\.random"):
        check(SIZE, FunctionAlgorithm(stray))


def test_a_retry_loop_cannot_swallow_the_end():
    def stubborn(run):
        while True:
            try:
                run.score(run.rng.random(run.n) < 0.1)
            except Exception:
                time.sleep(0)

    assert outcome(stubborn).ended_by == "budget"
    assert outcome(stubborn, 10**9, optimum=0).ended_by == "optimum"
    assert outcome(stubborn, 10**9, time_limit=0.02).ended_by == "time"


@pytest.mark.parametrize("keys", [{"budget": 23}, {"budget": 999, "optimum": 1}])
def test_a_batch_is_cut_off_as_single_calls_are(keys):
    def batched(run):
        while True:
            population = run.rng.random((10, run.n)) < 0.2
            assert run.score_many(population.astype(int)).tolist() == population.sum(1).tolist()

    def single(run):
        while True:
            run.score((run.rng.random(run.n) < 0.2).tolist())

    one, other = outcome(batched, **keys), outcome(single, **keys)
    assert one.evaluations == other.evaluations < 999
    assert one.best_subset.tolist() == other.best_subset.tolist()


def test_it_sees_the_common_start_and_its_best_and_may_give_up():
    def brief(run):
        assert (run.best, run.best_utility, run.budget) == (None, math.inf, 50)
        utility = run.score(run.start)
        run.best[:] = False
        assert (run.best_utility, run.evaluations, len(run.score_many([]))) == (utility, 1, 0)

    found, common = outcome(brief), Engine(SIZE, HillClimbing(), "fair", 1).run(0)
    assert (found.ended_by, found.best_subset.tolist()) == ("gave_up", common.best_subset.tolist())


def test_a_forbidden_size_counts_and_scores_infinity():
    def empty(run):
        while True:
            assert run.score([0] * run.n) == math.inf

    found = outcome(empty, constraints=Constraints(min_size=3))
    assert found.evaluations == 50 and found.best_subset.sum() >= 3


@pytest.mark.parametrize(
    ("function", "complaint"),
    [
        (lambda run: run.score([1, 5]), r"20 booleans.* shape \(2,\)"),
        (lambda run: run.score([0.5] * 20), "the value 0.5"),
        (lambda run: run.score(range(20)), "the value 2"),
        (lambda run: run.score({1, 2}), "this set"),
        (lambda run: run.score_many(run.start), r"rows of 20"),
        (lambda run: run.score_many([[0], [0, 1]]), "different lengths"),
        (lambda run: run.start, "returned without scoring"),
        (lambda run, rate: None, "missing a required argument: 'rate'"),
    ],
)
def test_mistakes_are_explained(function, complaint):
    with pytest.raises(InputError, match=complaint):
        outcome(function)
