import math
import subprocess
import time
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

from algorithms.program.engine import ProgramEngine
from algorithms.program.exact import Milp
from algorithms.program.exact_solvers import in_lowest_terms
from algorithms.program.milp import search
from algorithms.program.milp.submodel import LEAN, Result, Submodel
from algorithms.specialist import given
from problems.binary_program import BinaryProgram
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.errors import InputError
from problems.knapsack import Knapsack
from problems.sources.generators.random_knapsack import random_knapsack
from problems.sources.generators.random_program import random_program
from tests.algorithms.small_programs import random_case


@pytest.fixture
def printed(capsys):
    """Searches in this process, and gives the answers, the bounds and the status."""

    def printed(problem, constraints, patience=1.0):
        model, space = problem.linear_model(), space_of(constraints, problem.n)
        model = model.with_size_between(space.min_size, space.max_size)
        arrays = {name: np.array(value) for name, value in model._asdict().items()}
        model = SimpleNamespace(**arrays, start=() if space.start is None else space.start)
        in_lowest_terms(model)
        search.Search(model, 0).run(600, patience)
        lines = [line.split() for line in capsys.readouterr().out.splitlines()]
        v, b, s = ([words[1:] for words in lines if words[0] == kind] for kind in "vbs")
        answers = [np.isin(np.arange(problem.n) + 1, list(map(int, words))) for words in v]
        return answers, [int(words[0]) for words in b], [words[0] for words in s]

    return printed


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(k, marks=pytest.mark.slow) for k in range(8, 200))]
)
def test_it_proves_what_brute_force_finds(printed, seed):
    problem, constraints, least = random_case(seed, fixes_elements=False)
    answers, bounds, status = printed(problem, constraints)
    assert all(map(problem.feasible, answers))
    assert all(bound <= least for bound in bounds)
    assert status == ["UNSATISFIABLE" if least == math.inf else "OPTIMUM"]
    assert min(map(problem.utility, answers), default=math.inf) == least


def test_with_huge_costs_it_answers_and_claims_nothing(printed):
    problem, constraints, _ = random_case(1, cost_scale=2**55, fixes_elements=False)
    answers, bounds, status = printed(problem, constraints)
    assert answers
    assert bounds == status == []


def test_dives_and_neighbourhoods_find_answers_and_claim_no_optimum(printed, monkeypatch):
    problem = BinaryProgram(random_program(n=30, m=8).data)
    least = problem.utility(printed(problem, Constraints())[0][-1])
    solve, stalled = Submodel.solve, Result(False, False, -math.inf)

    def solve_only_parts(self, *arguments, **options):
        return solve(self, *arguments, **options) if LEAN.keys() <= options.keys() else stalled

    monkeypatch.setattr(Submodel, "solve", solve_only_parts)
    assert printed(problem, Constraints(), patience=0) == ([], [], [])
    answers, bounds, status = printed(problem, Constraints(), patience=0.002)
    assert answers
    assert all(map(problem.feasible, answers))
    assert max(bounds) <= least
    assert status == []


def whole_of(problem):
    model, everything = problem.linear_model(), np.ones(problem.n, np.bool_)
    return Submodel(model.costs, model.rules(), ~everything, everything)


def test_answers_and_bounds_come_while_it_searches_and_the_deadline_may_move():
    problem, answers, began = Knapsack(random_knapsack(n=250, m=30).data), [], time.monotonic()

    def deadline(bound):
        return began if len(answers) > 1 and bound > -math.inf else began + 10**6

    result = whole_of(problem).solve(deadline, answers.append)
    assert all(map(problem.feasible, answers))
    assert not result.is_complete and -math.inf < result.bound < min(map(problem.utility, answers))


def test_each_relaxation_of_a_dive_is_that_of_a_fresh_solver():
    problem, rng = Knapsack(random_knapsack(n=40, m=3).data), np.random.default_rng(0)
    submodel, items = whole_of(problem), problem.items
    for _ in range(5):
        free = rng.random(40) < 0.8
        ones = ~free & (rng.random(40) < 0.3)
        limits = np.column_stack([ones, ones | free])
        expected = linprog(-items.profits, items.weights, items.capacities, bounds=limits).fun
        assert submodel.relax(math.inf, ones, free).bound == pytest.approx(expected)


def test_its_process_loads_nothing_that_is_slow_to_import(tmp_path):
    problem, path = BinaryProgram(random_program(n=10, m=3).data), tmp_path / "model.npz"
    path.write_bytes(given(Milp(), problem).instance_file(problem)[1])
    python, _, script, *_ = Milp().words()
    command = [python, "-X", "importtime", "-P", script, path, "0", "60", "1", "inf"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "s OPTIMUM FOUND" in done.stdout and "numpy" in done.stderr
    slow = ("scipy.sparse", "scipy.linalg", "numba", "problems.forms")
    assert [name for name in slow if name in done.stderr] == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 3, 6, 9, 14])
def test_its_process_ends_with_a_proof(seed):
    problem, constraints, least = random_case(seed)
    outcome = ProgramEngine(problem, Milp(), cpu_limit=60, constraints=constraints).run(seed)
    assert outcome.bound == least
    assert least in (outcome.best_utility, math.inf)


@pytest.mark.parametrize("parameters", [{"patience": -1}, {"seconds": 0}])
def test_bad_parameters_are_refused(parameters):
    with pytest.raises(InputError, match=next(iter(parameters))):
        Milp(**parameters)
