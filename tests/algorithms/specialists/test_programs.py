import math

import numpy as np
import pytest

from algorithms.run.engine import Engine
from algorithms.specialist import skip_reason
from algorithms.specialists.program_weighting import ProgramWeighting
from algorithms.specialists.programs.weighted_rows import new_weighted_rows
from problems.binary_program import BinaryProgram
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.data.program import LinearProgram
from problems.data.rules import Rules
from problems.sources.generators.random_program import random_program
from tests.algorithms.small_programs import random_case


def engine(problem, budget, compiles=False, **options):
    search = ProgramWeighting(patience=20)
    return Engine(problem, search, "fair", budget, allow_compiling=compiles, **options)


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(k, marks=pytest.mark.slow) for k in range(8, 100))]
)
def test_it_finds_the_optimum_that_brute_force_finds(seed):
    problem, constraints, least = random_case(seed)
    if skip_reason(ProgramWeighting(), problem, constraints):
        assert least == math.inf
        return
    budget = 300 if least == math.inf else 20_000
    run = engine(problem, budget, constraints=constraints)
    if least < math.inf:
        subsets = space_of(constraints, problem.n).subsets()
        best = next(x for x in subsets if problem.utility(x) == least and problem.feasible(x))
        run = engine(problem, budget, constraints=constraints, optimum=problem.objective(best))
    outcome = run.run(seed)
    assert space_of(constraints, problem.n).excess(outcome.best_subset) == 0
    assert problem.feasible(outcome.best_subset) == (least < math.inf)
    assert least in (outcome.best_utility, math.inf)
    assert outcome.bound is None or outcome.bound <= least


def test_scores_follow_flips_and_weights():
    problem, random = BinaryProgram(random_program(n=20).data), np.random.default_rng(0)
    rows, rules = new_weighted_rows(problem.linear_model()), problem.program.rules
    rows.load(np.zeros(20, np.bool_))

    def penalty(subset):
        return rows.weights @ [rows.excess(*each) for each in enumerate(rules.sums(subset))]

    for variable in random.integers(20, size=50):
        rows.flip(variable)
        rows.raise_violated()
        subset = rows.signs < 0
        gains = [penalty(subset) - penalty(subset ^ flip) for flip in np.eye(20, dtype=np.bool_)]
        assert rows.scores == pytest.approx(gains, abs=1e-9)
        assert rows.state.violation == rules.violation(subset)


def test_without_a_feasible_subset_it_gives_the_least_violating():
    rules = Rules.from_entries(6, (np.zeros(6), np.arange(6), 1), [9], [math.inf])
    problem = BinaryProgram(LinearProgram(np.ones(6, np.int64), rules))
    assert engine(problem, 200).run(0).best_subset.all()
    assert engine(problem, 200, constraints=Constraints(size=4)).run(0).best_subset.sum() == 4


def test_it_begins_at_the_start():
    problem = BinaryProgram(random_program(n=20).data)
    outcome = engine(problem, 1, constraints=Constraints(start=[3, 5])).run(0)
    assert np.flatnonzero(outcome.best_subset).tolist() == [3, 5]


@pytest.mark.parametrize("seed", range(5))
def test_a_random_program_is_feasible(seed):
    problem = BinaryProgram(random_program(n=8, m=30, seed=seed).data)
    assert any(map(problem.feasible, space_of(Constraints(), 8).subsets()))


@pytest.mark.slow
def test_a_run_is_the_same_compiled_and_after_another():
    problem = BinaryProgram(random_program(n=60).data)
    compiled = engine(problem, 3000, compiles=True)
    compiled.run(1)
    first, second = compiled.run(0), engine(problem, 3000).run(0)
    assert first.trace_evaluations.tolist() == second.trace_evaluations.tolist()
    assert first.best_subset.tolist() == second.best_subset.tolist()
