"""A plug-in's compiled kernel knows nothing of feasibility, and its runs still put that first."""

import numpy as np
import pytest

from algorithms.contract import check
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from problems import Problem
from problems.kernels.from_scratch import FromScratch
from tests.truth.cases import WithKernel

SEARCH = HillClimbing()


class Counted(WithKernel):
    """Any subset of enough elements is feasible, and each costs something."""

    def __init__(self, least, n=16):
        self.least, self.n, self.costs, self.questions = least, n, list(range(1, n + 1)), 0

    def feasible(self, subset):
        self.questions += 1
        return bool(subset.sum() >= self.least)


def best_feasible_evaluated(problem, budget, seed):
    """By a twin in plain Python that knows of no rules, and so takes the same course."""
    seen = []

    class Twin(WithKernel):
        feasible = Problem.feasible

        def kernel(self, scans):
            return FromScratch(lambda subset: seen.append(subset) or self.utility(subset))

    Engine(Twin(None, problem.costs), SEARCH, "fair", budget).run(seed)
    return min(problem.utility(each) for each in seen[:budget] if problem.feasible(each))


@pytest.mark.parametrize("seed", range(3))
def test_the_answer_is_the_best_feasible_subset_that_was_evaluated(seed):
    problem = Counted(least=6)
    engine = Engine(problem, SEARCH, "fair", 2000)
    outcome = engine.run(seed)
    assert engine.kernel_key and problem.feasible(outcome.best_subset)
    assert outcome.best_utility == best_feasible_evaluated(problem, 2000, seed)
    assert (outcome.evaluations, outcome.ended_by) == (2000, "budget")


def test_an_infeasible_subset_below_the_target_does_not_end_the_run():
    outcome = Engine(Counted(least=3), SEARCH, "fair", 10**6, optimum=7 + 1 + 2 + 3).run(0)
    assert (np.flatnonzero(outcome.best_subset).tolist(), outcome.solved) == ([0, 1, 2], True)
    assert outcome.evaluations == outcome.trace_evaluations[-1]


def test_a_run_that_time_ends_is_feasible_too():
    problem = Counted(least=6)
    outcome = Engine(problem, SEARCH, "fair", 2**62, cpu_limit=0.1).run(0)
    assert problem.feasible(outcome.best_subset) and outcome.ended_by == "time"
    assert outcome.trace_seconds[-1] <= outcome.cpu_seconds


@pytest.mark.parametrize(("least", "most_questions"), [(0, 1), (99, 60_000)])
def test_questions_that_would_be_in_vain_are_spared(least, most_questions):
    problem = Counted(least)
    assert Engine(problem, SEARCH, "fair", 10**6).run(0).evaluations == 10**6
    assert 1 <= problem.questions <= most_questions


def test_an_error_in_feasible_reaches_the_caller_and_spoils_no_later_run():
    class Faulty(Counted):
        def feasible(self, subset):
            if self.questions == 5:
                self.questions += 1
                raise ZeroDivisionError("mine")
            return super().feasible(subset)

    engine = Engine(Faulty(least=6), SEARCH, "fair", 2000)
    with pytest.raises(ZeroDivisionError, match="mine"):
        engine.run(0)
    assert engine.run(0).best_utility == best_feasible_evaluated(Counted(least=6), 2000, 0)


def test_compiled_and_uncompiled_runs_agree():
    check(Counted(least=6), SEARCH)
