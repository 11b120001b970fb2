"""What `solve` says of feasibility, proofs and further answers, on inputs that tempt it to err."""

import errno
import fcntl
import itertools
import math
import sys
import time
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import runner
from algorithms.program import Program
from algorithms.program.exact import Highs
from problems.kernels.from_scratch import FromScratch
from problems.sat import Sat
from runner.solving.solution import as_text
from runner.solving.stages import Stages

TESTS = {"sets": {"unit": {"a"}, "api": {"b"}, "e2e": {"a", "b"}}, "costs": [1, 1, 10]}
TWELVE_BITS = np.array(list(itertools.product((0, 1), repeat=12)))


def solve(*args, **keys):
    return runner.solve(*args, progress=False, **keys)


@pytest.mark.parametrize("algorithm", [None, "ts", "core_weighting"])
@pytest.mark.parametrize("keys", [{}, {"optimum": 10}, {"start": ["e2e"]}])
def test_an_exclusion_leaves_the_cover_feasible(algorithm, keys):
    got = solve("set_cover", TESTS, exclude=["unit"], algorithm=algorithm, budget=1e4, **keys)
    assert (got.solution, got.objective, got.feasible, got.beat_optimum) == (
        ["e2e"],
        10,
        True,
        False,
    )


def test_all_the_answers_are_given_when_there_are_few():
    covers = [["unit", "api"], ["e2e"], ["unit", "e2e"], ["api", "e2e"], ["unit", "api", "e2e"]]
    got = solve("set_cover", TESTS, answers=9, budget=1e4)
    assert sorted(sorted(a.solution) for a in got.answers) == sorted(map(sorted, covers))


def test_the_runners_up_of_an_exact_search_are_the_next_best():
    rng = np.random.default_rng(0)
    profits, weights = rng.integers(1, 1000, (2, 18))
    every = (np.arange(2**18)[:, None] >> np.arange(18)) & 1
    best = np.sort((every @ profits)[every @ weights <= 3000])[::-1]
    items = {"profits": profits, "weights": weights, "capacities": 3000}
    got = solve("knapsack", items, answers=8, time=60)
    assert [answer.objective for answer in got.answers] == best[:8].tolist()
    assert (got.algorithm, got.ended_by) == ("knapsack_dp", "proof")


@pytest.mark.slow
def test_runners_up_at_a_fixed_size_are_no_worse_than_the_swaps_of_the_best():
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, 300)
    profits, room = weights + rng.integers(0, 300, 300), int(weights.sum() * 0.2)
    items = {"profits": profits, "weights": weights, "capacities": room}
    got = solve("knapsack", items, size=118, answers=6, budget=1e5)
    inside = np.isin(np.arange(300), got.indices)
    heavier, gains = (each[~inside] - each[inside, None] for each in (weights, profits))
    swaps = np.sort(got.objective + gains[weights[inside].sum() + heavier <= room])[::-1]
    assert ([answer.objective for answer in got.answers[1:]] >= swaps[:5]).all()


def test_further_answers_leave_the_best_as_good():
    alone, several = (solve("max_cut", "random_cut:n200", budget=1e5, answers=n) for n in (1, 6))
    assert several.objective >= alone.objective and several.algorithm == alone.algorithm
    assert len({tuple(answer.indices) for answer in several.answers}) == 6


@pytest.mark.parametrize("solver", ["highs", "cpsat"])
def test_an_exact_solver_takes_constraints(solver):
    got = solve("set_cover", TESTS, include=["e2e"], min_size=2, algorithm=solver, time=60)
    assert (got.objective, got.ended_by) == (11, "proof")


@pytest.mark.slow
def test_an_exact_solvers_time_begins_when_it_has_loaded(monkeypatch):
    command = Highs().words()
    slow = ["sh", "-c", 'sleep 3; exec "$@"', "sh", *command]
    monkeypatch.setattr(Highs, "words", lambda self: slow)
    assert solve("set_cover", TESTS, algorithm="highs", time=2).ended_by == "proof"


@pytest.mark.parametrize("problem", ["max_cut", "vertex_cover", "max_clique"])
def test_a_program_that_refutes_what_plainly_has_an_answer_is_not_believed(problem):
    liar = Program([sys.executable, "-c", "print('s UNSATISFIABLE')"])
    with pytest.raises(runner.InputError, match="claims that no subset is feasible, but one is"):
        solve(problem, "hamming6-4", algorithm=liar, time=60)


def test_a_solver_with_no_answer_has_no_objective():
    silent = Program([sys.executable, "-c", "import time; time.sleep(60)"])
    got = solve("knapsack", "random_knapsack:n100", algorithm=silent, time=0.001)
    assert not got.feasible and math.isnan(got.objective)
    assert "profit" not in as_text(got) and "No feasible subset was found" in got.notes[0]


@pytest.mark.parametrize(
    ("problem", "data", "keys"),
    [
        ("max_clique", "hamming6-4", {"include": [1, 2]}),
        ("knapsack", "random_knapsack:n40", {"include": list(range(1, 41))}),
        ("vertex_cover", [(v, v + 1) for v in range(60)], {"max_size": 29, "budget": 1e6}),
        ("max_sat", {"hard": [[1, 2], [-1, 2], [1, -2], [-1, -2]], "soft": [[40]]}, {}),
    ],
)
def test_a_contradiction_is_called_infeasible(problem, data, keys):
    got = solve(problem, data, time=600, **keys)
    assert (got.ended_by, got.feasible, got.bound) == ("infeasible", False, None)
    assert "no feasible subset exists" in as_text(got)


def test_thirds_are_exact():
    got = solve("knapsack", {"profits": [1, 1, 1], "weights": [[1 / 3] * 3], "capacities": [1]})
    assert (got.objective, got.ended_by) == (3, "proof")


A_HAIR_ABOVE = Decimal("1.00000000000000001")


@pytest.mark.parametrize(
    ("problem", "data"),
    [
        ("set_cover", {"sets": [{1}, {1}], "costs": [A_HAIR_ABOVE, Decimal(1)]}),
        ("max_sat", {"soft": [[1], [-1]], "weights": [A_HAIR_ABOVE, 1]}),
        ("qubo", {(0, 0): Fraction(A_HAIR_ABOVE), (0, 1): -1}),
        ("qubo", [[A_HAIR_ABOVE, 0], [-1, 0]]),
        ("max_cut", [(0, 1, A_HAIR_ABOVE), (1, 2, 1)]),
        ("knapsack", {"profits": [A_HAIR_ABOVE, 1], "weights": [1, 1], "capacities": 1}),
    ],
)
def test_no_proof_is_made_on_digits_that_a_float_lacks(problem, data, capsys):
    got = solve(problem, data)
    assert (got.ended_by, got.bound) == ("gave_up", None) and "rounded" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("weights", "count", "ending"),
    [
        ([A_HAIR_ABOVE, Decimal(1)], 1, "gave_up"),
        ([Fraction(2, 3) + Fraction(1, 10**18)] * 3, 2, "gave_up"),
        ([Fraction(2, 3)] * 3, 3, "proof"),
        ([Decimal("0.1"), Decimal("1.9")], 2, "proof"),
    ],
)
def test_exact_weights_fit_only_if_they_do(weights, count, ending):
    got = solve("knapsack", {"profits": [1] * len(weights), "weights": weights, "capacities": 2})
    assert (got.objective, got.ended_by) == (count, ending)


@pytest.mark.parametrize("exact", [Decimal, Fraction])
def test_large_values_of_an_exact_type_are_told_apart(exact):
    assert solve(lambda s: exact(2**60 - int(s.sum())), n=8, budget=2000).objective == 2**60 - 8


def test_no_proof_is_made_on_rounded_numbers():
    weights = np.sqrt([2, 3, 5]) / 7
    got = solve("knapsack", {"profits": [1, 1, 1], "weights": weights, "capacities": weights.sum()})
    assert (got.ended_by, got.bound) == ("gave_up", None) and "rounded" in got.notes[0]


@pytest.mark.parametrize("solver", ["highs", "cpsat"])
@pytest.mark.parametrize("room", [10**11, pytest.param(10**14, marks=pytest.mark.slow)])
def test_a_bound_on_large_numbers_is_true(solver, room):
    rng = np.random.default_rng(1)
    for _ in range(2):
        weights = room // 2 ** (1 + np.arange(12) % 3) + rng.integers(1, 100, 12)
        profits = weights + rng.integers(-50, 50, 12)
        best = (TWELVE_BITS @ profits)[TWELVE_BITS @ weights <= room].max()
        items = {"profits": profits, "weights": weights, "capacities": room}
        got = solve("knapsack", items, algorithm=solver, time=60)
        assert got.feasible and got.bound == (best if solver == "cpsat" else None)


def test_cp_sat_takes_the_largest_weights():
    clauses = {"soft": [[1], [-1], [2]], "weights": [3 * 10**18, 3 * 10**18 + 1, 1]}
    got = solve("max_sat", clauses, algorithm="cpsat", time=60)
    assert got.feasible and got.bound is None


def test_large_whole_values_are_told_apart():
    signs = np.array([1, -1] * 20)
    got = solve(lambda subset: 10**18 - int(subset @ signs), n=40, budget=1000)
    assert (got.solution, got.objective) == ([*range(0, 40, 2)], 10**18 - 20)


def test_a_file_of_calls_is_refused_when_the_values_have_changed(tmp_path):
    def utility(subset):
        return float(np.loadtxt(tmp_path / "weights.txt") @ subset)

    for change in (0, 0, 1):
        np.savetxt(tmp_path / "weights.txt", np.arange(-4, 4) + change)
        if not change:
            solve(utility, n=8, budget=9, output=tmp_path / "calls.jsonl")
    with pytest.raises(runner.InputError, match="the data has changed"):
        solve(utility, n=8, budget=20, output=tmp_path / "calls.jsonl")


def test_a_file_of_calls_needs_no_locks(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    assert solve(np.sum, n=3, output=tmp_path / "calls.jsonl").objective == 0


class FewestTrue(Sat):
    def utility(self, subset):
        return 100 * super().utility(subset) + int(subset.sum())

    def feasible(self, subset):
        return self.utility(subset) < 100

    def kernel(self, scans):
        return FromScratch(self.utility)


def test_a_subclass_with_another_utility_inherits_no_refutation():
    got = solve(FewestTrue, [[1, 2], [2, 3], [4]])
    assert (got.solution, got.feasible, got.ended_by) == ([2, 4], True, "proof")


class Sleepy(FewestTrue):
    def utility(self, subset):
        time.sleep(0.01)
        return super().utility(subset)


def test_an_enumeration_that_is_slower_than_it_seemed_ends_unproved(monkeypatch):
    monkeypatch.setattr("timeit.repeat", lambda *_, **__: [0.0])
    got = solve(Sleepy, [[1, 12]], time=1)
    assert (got.algorithm, got.ended_by, got.bound) == ("enumeration", "time", None)


@pytest.mark.parametrize("algorithm", [None, "ts", "knapsack_dp", "knapsack_tabu", "highs"])
@pytest.mark.parametrize("key", ["start", "include"])
@pytest.mark.parametrize("add", [sum, math.fsum, np.sum])
def test_a_subset_that_fills_a_capacity_by_the_users_own_sum_is_feasible(algorithm, key, add):
    weights, full = np.sqrt(np.arange(2, 42)), list(range(0, 40, 3))
    profits = [100 if item in full else 1 for item in range(40)]
    items = {"profits": profits, "weights": weights, "capacity": add(weights[full].tolist())}
    found = solve("knapsack", items, algorithm=algorithm, time=0.05, **{key: full})
    assert (found.solution, found.feasible, found.bound) == (full, True, None)


def test_rounded_weights_admit_no_subset_that_is_too_heavy_by_a_hair():
    weights = [2**0.5, 3**0.5, 0.5]
    full = weights[0] + weights[1]
    for capacity, best in ((full, 20), (math.nextafter(full, 0), 11)):
        items = {"profits": [10, 10, 1], "weights": weights, "capacity": capacity}
        assert solve("knapsack", items).objective == best
        assert solve("knapsack", items, include=[0, 1]).feasible == (best == 20)


@pytest.mark.slow
def test_a_sweep_keeps_a_start_that_rounding_makes_too_heavy(tmp_path):
    weights = [2**0.5, 3**0.5, 0.5]
    items = {"profits": [10, 10, 1], "weights": weights, "capacity": weights[0] + weights[1]}
    for key, algorithms in (("start", ["ts", "knapsack_dp"]), ("include", ["knapsack_dp"])):
        results = runner.sweep(
            problem="knapsack",
            instances=[items],
            algorithms=algorithms,
            seeds=1,
            budget=100,
            executor="local",
            report=False,
            output=tmp_path / key,
            **{key: [0, 1]},
        )
        assert results["objective"].to_pylist() == [20] * len(algorithms)


def test_an_exact_solver_says_why_it_proves_nothing():
    large = [10**15, 10**15 + 1, 10**15 + 2]
    items = {"profits": large, "weights": large, "capacity": 2 * 10**15 + 1}
    found = solve("knapsack", items, algorithm="highs")
    assert found.ended_by == "gave_up" and "too large for its arithmetic" in found.notes[0]


@pytest.mark.slow
def test_a_search_that_overran_its_time_leaves_some_for_further_answers(monkeypatch):
    run_whole = Stages.run_whole

    def overrunning(stages):
        run_whole(stages)
        stages._began -= 100

    monkeypatch.setattr(Stages, "run_whole", overrunning)
    found = solve("max_cut", "random_cut:n40", size=20, answers=3, algorithm="ts", time=0.05)
    assert len(found.answers) == 3
