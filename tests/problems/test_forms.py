"""A plug-in problem that offers a form gets the specialists and the exact solvers."""

import pickle
from functools import partial
from itertools import product

import numpy as np
import pytest

from algorithms.contract import Violation, check
from algorithms.hill_climbing import HillClimbing
from algorithms.program import Program
from algorithms.program.engine import ProgramEngine
from algorithms.program.exact import CpSat, Highs
from algorithms.run.engine import Engine
from algorithms.specialist import skip_reason
from algorithms.specialists.numvc import NuMVC
from algorithms.specialists.probsat import ProbSat
from algorithms.specialists.row_weighting import RowWeighting
from problems import InputError, Problem, Reduction
from problems.constraints import Constraints
from problems.forms.copies import copies_under
from problems.forms.form import standard_problems
from problems.independent_set import IndependentSet
from problems.judge import Judge
from problems.max_clique import MaxClique
from problems.set_cover import SetCover
from problems.vertex_cover import VertexCover
from tests.everything import ALGORITHMS, GENERAL, PAIRS, sample

SPECIALISTS = {name: each for name, each in ALGORITHMS.items() if name not in GENERAL}


class Restated(Problem):
    """A standard problem as a user would write it: no kernel, an own penalty, and a constant."""

    def __init__(self, standard, offset=2.5):
        self.standard, self.n, self.offset = standard, standard.n, offset

    def feasible(self, subset):
        return self.standard.feasible(subset)

    def utility(self, subset):
        sign = -1 if self.standard.maximise else 1
        return (
            self.offset + sign * self.standard.objective(subset) if self.feasible(subset) else 1e9
        )

    def standard_forms(self):
        return [Reduction(self.standard, offset=self.offset)]


class LeftOut(Problem):
    """The lightest vertices whose removal leaves no edge, stated as an independent set."""

    def __init__(self, graph):
        self.graph, self.n = graph, graph.n

    def feasible(self, subset):
        return self.graph.edges_within(~subset) == 0

    def utility(self, subset):
        return int(subset.sum()) + 100 * self.graph.edges_within(~subset)

    def standard_forms(self):
        return [Reduction(IndependentSet(self.graph), offset=self.n, lift=np.logical_not)]


def least_utility(problem):
    subsets = map(np.array, product([False, True], repeat=problem.n))
    return min(problem.utility(subset) for subset in subsets if problem.feasible(subset))


def assert_optimal(problem, outcome):
    verdict = Judge(problem).verdict(outcome.best_subset, outcome.best_utility, outcome.bound)
    assert verdict.feasible and verdict.utility == least_utility(problem)
    assert outcome.trace_utility[-1] == outcome.best_utility
    return verdict


@pytest.mark.parametrize(
    ("name", "specialist"),
    [pair for pair in PAIRS if pair.values[1] in SPECIALISTS],
)
def test_every_specialist_searches_a_plug_in_with_the_same_machine_code(name, specialist):
    problem = Restated(sample(name))
    native = Engine(sample(name), SPECIALISTS[specialist], "fair", 10**5)
    expected = native.run(0)
    reached = problem.utility(expected.best_subset)
    engine = Engine(problem, SPECIALISTS[specialist], "fair", 10**5, optimum=reached)
    assert engine.kernel_key == native.kernel_key is not None
    outcome = engine.run(0)
    assert (outcome.ended_by, outcome.evaluations) == ("optimum", expected.trace_evaluations[-1])
    assert Judge(problem, reached).verdict(outcome.best_subset, outcome.best_utility).solved
    assert engine.best_so_far().tolist() == outcome.best_subset.tolist()


@pytest.mark.parametrize(
    ("name", "solver"),
    [
        pytest.param(name, solver, marks=() if name == "knapsack" else pytest.mark.slow)
        for name, solver in product(standard_problems().values(), [Highs(), CpSat()])
        if name != "max_diversity"
    ],
)
def test_an_exact_solver_proves_a_plug_ins_optimum(name, solver):
    problem = Restated(sample(name))
    verdict = assert_optimal(problem, ProgramEngine(problem, solver, cpu_limit=60).run(0))
    assert verdict.proven and verdict.bound == verdict.utility


@pytest.mark.parametrize("solver", [Highs(), CpSat()])
def test_an_exact_solver_skips_diversity_which_has_no_linear_rows(solver):
    assert "offer the form LinearRows" in skip_reason(solver, Restated(sample("max_diversity")))


def test_a_lift_gives_the_problems_own_subset_also_after_pickling():
    problem = LeftOut(sample("vertex_cover").graph)
    assert_optimal(problem, Engine(problem, NuMVC(), "fair", 10**4).run(0))
    assert_optimal(
        problem, Engine(pickle.loads(pickle.dumps(problem)), NuMVC(), "fair", 999).run(0)
    )
    check(problem, NuMVC())


def test_a_start_and_fixed_elements_follow_a_lift():
    problem = LeftOut(sample("vertex_cover").graph)
    start = np.arange(problem.n) != 3
    constraints = Constraints(include=[0], exclude=[3], start=np.flatnonzero(start))
    engine = partial(Engine, problem, NuMVC(), "fair", constraints=constraints)
    assert engine(1).run(0).best_subset.tolist() == start.tolist()
    subsets = map(np.array, product([False, True], repeat=problem.n))
    allowed = filter(problem.feasible, filter(constraints.allows, subsets))
    outcome = engine(10**4).run(0)
    assert constraints.allows(outcome.best_subset)
    assert outcome.best_utility == min(map(problem.utility, allowed)) > least_utility(problem)


@pytest.mark.parametrize(
    ("lift", "given", "expected"),
    [
        (lambda x: x[::-1], {"include": [0], "size": 2}, {"include": [5], "size": 2}),
        (lambda x: ~x, {"exclude": [1], "max_size": 2}, {"include": [1], "min_size": 4}),
        (lambda x: ~x, {"min_size": 1, "start": [0, 1, 2]}, {"max_size": 5, "start": [3, 4, 5]}),
        (lambda x: x[1::2], {"include": [2], "start": [0, 2]}, {"include": [5], "start": [1, 5]}),
        (lambda x: x[[0, 0, 1]], {"exclude": [0, 1]}, {"exclude": [0]}),
        (lambda x: np.array([x[4], x.any()]), {"include": [0]}, {"include": [4]}),
        (lambda x: x[[0, 0, 1]], {"include": [0], "exclude": [1]}, None),
        (lambda x: x[1::2], {"size": 1}, None),
        (lambda x: x ^ (np.arange(6) < 3), {"size": 1}, None),
        (lambda x: x[:3] | x[3:], {"exclude": [0]}, None),
        (lambda x: x[:3] ^ x[3:], {"exclude": [0]}, None),
        (lambda x: x & ~x.all(), {"include": [0]}, None),
    ],
)
def test_constraints_follow_only_the_elements_that_a_lift_copies(lift, given, expected):
    kept = copies_under(lift, 6).translated(Constraints(**given))
    assert (kept and kept.as_dict()) == expected


@pytest.mark.parametrize("offset", [0.1, 0.2, 0.7, 1 / 3])
def test_the_problems_own_sum_of_floats_is_a_target_that_the_specialist_reaches(offset):
    problem = Restated(SetCover(sample("set_cover").sets.in_units_of(10)), offset)
    optimum = least_utility(problem)
    outcome = Engine(problem, RowWeighting(), "fair", 10**4, optimum).run(0)
    assert outcome.ended_by == "optimum"
    assert Judge(problem, optimum).verdict(outcome.best_subset, outcome.best_utility).solved


def test_an_infeasible_answer_has_the_problems_own_penalty():
    problem = Restated(sample("sat"))
    outcome = Engine(problem, ProbSat(), "fair", 2).run(0)
    assert not problem.feasible(outcome.best_subset)
    assert (outcome.best_utility, outcome.trace_utility[-1]) == (1e9, 1e9)


def test_a_program_takes_a_plug_in_as_the_standard_problem_that_it_states():
    def reasons(problem):
        names = ("independent_set", "max_clique")
        return [skip_reason(Program(["true"], problems=[name]), problem) for name in names]

    graph = sample("vertex_cover").graph
    assert reasons(LeftOut(graph)) == [None, "it serves only max_clique"]
    assert reasons(Restated(MaxClique(graph))) == ["it serves only independent_set", None]


def test_a_subclass_keeps_its_form_only_while_it_keeps_the_utility():
    class Ring(VertexCover):
        pass

    class Doubled(VertexCover):
        def utility(self, subset):
            return 2 * super().utility(subset)

    class Stricter(LeftOut):
        def feasible(self, subset):
            return bool(subset[0])

    graph = sample("vertex_cover").graph
    assert skip_reason(NuMVC(), Ring(graph)) is None
    for problem in (Doubled(graph), Stricter(graph), sample("sat")):
        assert "offer the form ConflictGraph" in skip_reason(NuMVC(), problem)


def test_a_specialist_that_lists_its_problems_gets_those_alone():
    class Own(SetCover):
        pass

    class ForOwn(RowWeighting):
        serves = (Own,)

    sets = sample("set_cover").sets
    assert skip_reason(ForOwn(), Own(sets)) is None
    for problem in (SetCover(sets), Restated(Own(sets))):
        assert skip_reason(ForOwn(), problem) == "it serves only Own"
    assert set(NuMVC.serves) == set(NuMVC().serves) == {VertexCover, IndependentSet, MaxClique}


@pytest.mark.parametrize(
    ("method", "replacement", "complaint"),
    [
        ("standard_forms", lambda self: [self.standard], "and the offset give"),
        ("feasible", lambda self, subset: False, "is feasible in SetCover, but not in the problem"),
        ("feasible", lambda self, subset: True, "is feasible in the problem, but not in SetCover"),
        (
            "standard_forms",
            lambda self: [Reduction(self.standard, 2.5, np.flatnonzero)],
            "11 booleans",
        ),
    ],
)
def test_check_catches_a_form_that_is_not_the_problem(method, replacement, complaint):
    members = {"standard_forms": Restated.standard_forms, method: replacement}
    with pytest.raises(Violation, match=complaint):
        check(type("Wrong", (Restated,), members)(sample("set_cover")), HillClimbing())


def test_a_run_refuses_a_form_that_is_not_the_problem():
    problem = Restated(sample("set_cover"))
    problem.standard_forms = lambda: [problem.standard]
    with pytest.raises(InputError, match=r"Restated.standard_forms is wrong: the subset \["):
        Engine(problem, RowWeighting(), "fair", 1000).run(0)
    problem = Restated(sample("set_cover"))
    problem.standard_forms = lambda: problem.standard.sets
    with pytest.raises(InputError, match=r"list of standard problems.*not this SetSystem"):
        skip_reason(RowWeighting(), problem)
    with pytest.raises(InputError, match="lift=A_FUNCTION"):
        Reduction(problem.standard, np.logical_not)
