"""The reductions for equal costs keep the optimum, and lead back from any cover of the rest."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from algorithms.run.engine import Engine
from algorithms.run.run import Run
from algorithms.specialists.covering.core import new_core
from algorithms.specialists.covering.extended_domination import new_extended_domination
from algorithms.specialists.covering.folding import new_folding
from algorithms.specialists.covering.reduced_instance import new_reduced_instance
from algorithms.specialists.swap_weighting import SwapWeighting
from tests.algorithms.specialists.test_covers import cover_of

UNLIMITED = SimpleNamespace(over=lambda: False, over_now=lambda: False, spend=lambda moves: None)


def instance_of(matrix):
    return new_reduced_instance(cover_of(matrix, np.ones(matrix.shape[1], int)).sets)


def smallest_cover(matrix):
    n = matrix.shape[1]
    if not len(matrix):
        return np.zeros(n, bool)
    rows = LinearConstraint(matrix.astype(int), lb=1)
    return milp(np.ones(n), constraints=rows, integrality=1, bounds=(0, 1)).x > 0.5


def sparse_system(seed):
    """Short rows of columns that lie close on a ring, so that both rules apply in chains."""
    rng = np.random.default_rng(seed)
    n, reach = rng.integers(15, 50), rng.integers(4, 15)
    matrix = np.zeros((int(n * rng.uniform(1, 2.5)), n), bool)
    for place, row in enumerate(matrix):
        row[(place + rng.choice(reach, rng.choice([2, 2, 3, 3, 4]), replace=False)) % n] = True
    return matrix


def test_the_optimum_is_kept_and_any_cover_of_the_rest_unfolds():
    folds = rests = 0
    for seed in range(150):
        matrix = sparse_system(seed)
        folding, (rows, n) = new_folding(instance_of(matrix)), matrix.shape
        instance, core = folding.reductions.instance, new_core(folding.given)
        folding.begin(UNLIMITED, np.zeros(n + rows, int))
        folding.reduce(UNLIMITED, core.rows)
        core.select(instance, instance.open_columns)
        rest = np.zeros((rows, core.state.size), bool)
        for column, entries in enumerate(np.split(core.columns.entries, core.columns.starts[1:])):
            if column < core.state.size:
                rest[entries, column] = True
        rest, answer = rest[instance.open_rows], np.zeros(n, bool)
        best = smallest_cover(rest)
        assert best.sum() + instance.state.taken_cost == smallest_cover(matrix).sum(), seed
        for chosen in (best, best | (np.random.default_rng(seed).random(len(best)) < 0.3)):
            folding.unfold(core, chosen, answer)
            assert (matrix @ answer).all()
            assert answer.sum() == chosen.sum() + instance.state.taken_cost
        folds, rests = folds + folding.state.folds, rests + (len(rest) > 0)
    assert folds > 150
    assert rests > 20


def test_some_smallest_cover_does_without_a_needless_column():
    beyond_plain_domination = 0
    for seed in range(30):
        matrix = sparse_system(seed)
        instance, n, least = instance_of(matrix), matrix.shape[1], smallest_cover(matrix).sum()
        instance.open_all()
        rule = new_extended_domination(n)
        for column in (each for each in range(n) if rule.is_needless(instance, each)):
            if (matrix >= matrix[:, [column]]).all(0).sum() == 1:
                beyond_plain_domination += 1
                assert smallest_cover(np.delete(matrix, column, 1)).sum() == least
    assert beyond_plain_domination > 30


@pytest.mark.parametrize("n", [7, 3001])
def test_folding_alone_proves_the_cover_of_an_odd_ring(n):
    ring = np.eye(n, dtype=bool) | np.roll(np.eye(n, dtype=bool), 1, 1)
    problem = cover_of(ring[:, np.random.default_rng(0).permutation(n)], np.ones(n, int))
    engine = Engine(problem, SwapWeighting(), "fair", 100 * n, allow_compiling=False)
    for outcome in map(engine.run, range(2)):
        assert problem.feasible(outcome.best_subset)
        assert (outcome.best_subset.sum(), outcome.ended_by) == ((n + 1) // 2, "proof")


def test_time_may_run_out_at_any_stage_of_the_set_up(monkeypatch):
    matrix = sparse_system(3)
    problem, over_now = cover_of(matrix, np.ones(matrix.shape[1], int)), Run.over_now
    engine = Engine(problem, SwapWeighting(), "fair", 2000, allow_compiling=False)
    whole, looks, sizes = engine.run(0), [], set()

    def look(run):
        looks.append(run)
        if len(looks) == last:
            engine.expire()
        return over_now(run)

    monkeypatch.setattr(Run, "over_now", look)
    for last in range(1, 15):
        looks.clear()
        cut = engine.run(0)
        assert len(looks) <= last + 4 and cut.ended_by in ("time", "proof")
        assert problem.feasible(cut.best_subset) and cut.best_subset.sum() == cut.best_utility
        sizes.add(cut.best_utility)
    last = 0
    assert len(sizes) > 1 and engine.run(0).evaluations == whole.evaluations
