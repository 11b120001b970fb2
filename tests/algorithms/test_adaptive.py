import itertools
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from algorithms import Algorithm
from algorithms.adaptive import Adaptive
from algorithms.greedy import Frugal
from algorithms.operators.drop_add import new_drop_add
from algorithms.operators.first_improvement import new_first_improvement
from algorithms.operators.kicking import kick_among
from algorithms.operators.move_list import new_move_list
from algorithms.operators.shares import new_shares
from algorithms.run.engine import Engine
from problems.constraints import Constraints
from problems.function import FunctionProblem
from runner.config import load_plan
from tests.algorithms.evaluated import evaluated, rugged, size


def asked(algorithm, constraints, budget):
    utility, seen, announced = rugged(20), [], []
    problem = FunctionProblem(lambda subset: seen.append(subset.tolist()) or utility(subset), 20)
    problem.prefetch = lambda subsets: announced.extend(subset.tolist() for subset in subsets)
    Engine(problem, algorithm, "fair", budget, constraints=constraints).run(0)
    return seen, announced


@pytest.mark.parametrize("constraints", [None, Constraints(size=5), Constraints(max_size=5)])
def test_from_a_start_its_opening_is_frugal_with_the_same_batches(constraints):
    constraints = replace(constraints or Constraints(), start=[1, 2, 3, 5, 8])
    opened = asked(Adaptive(opening=2000), constraints, 2000)
    assert opened == asked(Frugal(), constraints, 2000)
    assert len(opened[1]) > 1500


@pytest.mark.parametrize(
    "constraints", [Constraints(size=5), Constraints(min_size=12, max_size=14, exclude=[3])]
)
def test_it_keeps_the_constraints(constraints):
    seen, _ = asked(Adaptive(), constraints, 2500)
    assert len(seen) == 2500 and all(map(constraints.allows, seen))


def test_it_matches_brute_force():
    utility = rugged(12)
    best = min(map(utility, np.array(list(itertools.product([False, True], repeat=12)))))
    for seed in range(5):
        assert utility(evaluated(Adaptive(), utility, 12, 1000, seed, best)[-1]) == best


def test_the_operator_that_gains_gets_most_evaluations_and_none_starves():
    shares, spent = new_shares(3), [0, 0, 0]
    shares.reset(10)
    for _ in range(3000):
        operator = shares.next()
        cost = [5, 10, 50][operator]
        shares.note(operator, operator == 1, cost)
        spent[operator] += cost
    assert spent[1] > 0.6 * sum(spent)
    assert min(spent) > 0.03 * sum(spent)


def test_a_cheap_operator_gets_no_more_than_a_dear_one_that_gains_as_often():
    shares, spent, turns = new_shares(2), [0, 0], [0, 0]
    shares.reset(10)
    for _ in range(3000):
        operator = shares.next()
        turns[operator] += 1
        shares.note(operator, turns[operator] % 3 == 0, [5, 50][operator])
        spent[operator] += [5, 50][operator]
    assert spent[0] == pytest.approx(spent[1], rel=0.2)


@pytest.mark.parametrize(("sign", "last"), [(1, 1), (-1, 999)])
def test_halving_gets_near_either_end_in_a_few_evaluations_and_stops_short_of_it(sign, last):
    sizes = evaluated(Adaptive(), lambda subset: sign * size(subset), 1000, 13).sum(axis=1)
    assert last in sizes and 0 not in sizes and 1000 not in sizes


def test_halving_crosses_a_flat_penalty():
    def utility(subset):
        return -size(subset) if size(subset) <= 20 else 1

    assert 10 <= evaluated(Adaptive(), utility, 1000, 7).sum(axis=1)[5] <= 20


def test_a_start_is_not_halved():
    seen, _ = asked(Adaptive(), Constraints(start=list(range(10))), 2)
    assert np.count_nonzero(np.not_equal(*seen)) == 1


@pytest.mark.parametrize("sign", [1, -1])
def test_a_tabu_walk_ends_at_a_subset_with_its_true_utility_and_no_worse(sign):
    utility, ends = rugged(30), []

    class Walks(Algorithm):
        def searcher(self, n):
            return SimpleNamespace(search=search)

    def search(run):
        moves, tabu = new_move_list(30), new_drop_add(30)
        for _ in range(20):
            run.restart()
            began = run.utility()
            tabu.walk(run, moves)
            ends.append((began, run.utility(), sign * utility(run.subset)))

    evaluated(Walks(), lambda subset: sign * utility(subset), 30, 10**6)
    assert len(ends) == 20 and all(began > end == true for began, end, true in ends)


@pytest.mark.parametrize("inside", [0, 2, 10])
def test_a_hasty_kick_keeps_to_the_cheapest_flips_and_takes_from_both_sides(inside):
    deltas, counts, removals = np.random.default_rng(0).permutation(40) - 5.0, [], []

    class Kicks(Algorithm):
        def searcher(self, n):
            return SimpleNamespace(search=search)

    def search(run):
        moves, descent = new_move_list(40), new_first_improvement(40)
        run.restart()
        moves.reset(run)
        descent.reset()
        for _ in range(1000):
            moves.go_to(run, deltas < inside - 5, 0)
            moves.deltas[:] = deltas
            count = descent.choose_cheap_flips(run, moves)
            assert set(descent.order[:count]) == set(np.argsort(deltas)[:count])
            kick_among(run, moves, 1, descent.order, count)
            (flipped,) = np.flatnonzero(run.subset != (deltas < inside - 5))
            assert flipped in descent.order[:count]
            counts.append(count)
            if count >= inside + 10:
                removals.append(not run.subset[flipped])

    evaluated(Kicks(), size, 40, 10)
    assert min(counts) == 1 and np.mean(counts) == pytest.approx(10.5, abs=1)
    assert np.mean(removals) == pytest.approx(0.5 if inside else 0, abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "instance", "most"),
    [
        ("sat", "uf75-012", 400_000),
        ("max_clique", "sanr200_0.9", 500_000),
        ("knapsack", "WEISH10", 50_000),
        ("knapsack", "WEING6", 300_000),
    ],
)
def test_no_seed_stays_at_a_deceptive_optimum(shared, monkeypatch, problem, instance, most):
    monkeypatch.setenv("RUNNER_INSTANCES", str(shared / "instances"))
    read = load_plan([f"problem={problem}", f"instances=[{instance}]"]).cells[0].instance
    engine = Engine(read.problem, Adaptive(), "fair", 10**7, read.optimum)
    assert np.mean([engine.run(seed).evaluations for seed in range(30)]) < most
