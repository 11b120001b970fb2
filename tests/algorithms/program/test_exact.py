from itertools import product

import numpy as np
import pytest

from algorithms.program.engine import ProgramEngine
from algorithms.program.exact import CpSat, Highs
from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.forms import LinearRows
from problems.independent_set import IndependentSet
from problems.knapsack import Knapsack
from problems.sat import Sat
from problems.sources.generators.random_knapsack import random_knapsack
from problems.vertex_cover import VertexCover
from tests.everything import PROBLEM_NAMES, sample

LOOPED = Graph.from_edges(5, [(0, 1), (1, 2), (2, 2), (3, 4), (0, 0)])
LINEAR = {name: sample(name) for name in PROBLEM_NAMES if isinstance(sample(name), LinearRows)}
LINEAR |= {
    "looped cover": VertexCover(LOOPED, weights="mod200"),
    "looped set": IndependentSet(LOOPED),
}


def least_utility(problem):
    return min(problem.utility(np.array(bits)) for bits in product([False, True], repeat=problem.n))


@pytest.mark.parametrize("name", LINEAR)
@pytest.mark.parametrize("solver", [Highs(), pytest.param(CpSat(), marks=pytest.mark.slow)])
def test_it_proves_the_optimum_that_brute_force_finds(name, solver):
    outcome = ProgramEngine(LINEAR[name], solver, cpu_limit=60).run(0)
    assert outcome.best_utility == outcome.bound == least_utility(LINEAR[name])
    assert outcome.ended_by == "proof"


@pytest.mark.parametrize("solver", [Highs(), CpSat()])
def test_at_its_limit_it_keeps_an_answer_and_a_bound(solver):
    problem = Knapsack(random_knapsack(n=250, m=10).data)
    outcome = ProgramEngine(problem, solver, cpu_limit=0.6).run(0)
    assert outcome.ended_by == "time"
    assert outcome.bound < outcome.best_utility < 0
    assert problem.feasible(outcome.best_subset)


def test_an_unsatisfiable_formula_is_no_failure():
    problem = Sat(Formula.from_clauses(1, [[1], [-1]]))
    assert ProgramEngine(problem, Highs(), optimum=0, cpu_limit=60).run(0).solved is False


def test_only_a_model_that_outgrows_its_data_is_declined_for_its_size(monkeypatch):
    monkeypatch.setattr("problems.forms.linear_rows._MOST_ENTRIES", 1)
    declined = [name for name, problem in LINEAR.items() if Highs().declines(problem)]
    assert declined == ["facility_location", "max_clique"]
