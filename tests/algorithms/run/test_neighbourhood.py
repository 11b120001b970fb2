"""Skipping a streak of rejections must count what trying them one by one would."""

from collections import Counter
from math import comb

import numpy as np
import pytest
from scipy.stats import chisquare, ks_2samp

from algorithms.hill_climbing import HillClimbing
from algorithms.run.assembly import new_run, reset
from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from problems.data.graph import Graph
from problems.function import FunctionProblem
from problems.kernels.from_scratch import FromScratch
from problems.max_clique import MaxClique
from problems.sources.generators.planted_clique import planted_clique

N, DRAWS = 24, 3000


@pytest.mark.parametrize("scanning", [True, False])
def test_the_cost_of_a_move_has_the_exact_distribution(scanning):
    # From the clique {0}, only the two neighbours of vertex 0 can be added.
    problem = MaxClique(Graph.from_edges(N, [(0, 5), (0, 17)]))
    kernel = problem.kernel(False) if scanning else FromScratch(problem.utility)
    run = new_run(kernel, N, np.int64, 10**9, None, keeps_references=False)
    reset(run, 1)
    moves = Counter()
    for _ in range(DRAWS):
        if run.ledger.state.evaluations == 0:
            run.start_from(np.arange(N) == 0)
            utility = run.utility()
        before = run.ledger.state.evaluations
        assert run.move_to_first_no_worse()
        added = int(run.subset.nonzero()[0][1])
        moves[added, run.ledger.state.evaluations - before] += 1
        run.move(added, utility)

    costs = range(1, N)
    observed = [moves[added, cost] for added in (5, 17) for cost in costs]
    exact = [DRAWS * (N - cost) / comb(N, 2) / 2 for _ in (5, 17) for cost in costs]
    assert chisquare(observed, exact).pvalue > 0.001


def test_a_local_optimum_costs_exactly_n():
    run = new_run(MaxClique(Graph.from_edges(N, [])).kernel(False), N, np.int64, 999, None, False)
    reset(run, 1)
    run.start_from(np.arange(N) == 0)
    assert not run.move_to_first_no_worse()
    assert run.ledger.state.evaluations == 1 + N


def test_compiled_run_lengths_match_those_of_really_evaluating():
    problem = MaxClique(planted_clique(n=40, p=0.3, size=5).data)
    skipping = Engine(problem, HillClimbing(), "fair", 1500, optimum=4)
    plain = FunctionProblem(problem.utility, problem.n)
    evaluating = Engine(plain, HillClimbing(), "fair", 1500, optimum=problem.target(4))
    skipped = [skipping.run(seed).evaluations for seed in range(3000)]
    evaluated = [evaluating.run(seed).evaluations for seed in range(3000, 3120)]
    assert ks_2samp(skipped, evaluated, method="asymp").pvalue > 0.001


def test_a_scan_gives_the_trajectory_of_probing_every_neighbour():
    problem = MaxClique(planted_clique(n=40).data)
    scanned = Engine(problem, TabuSearch(), "published", 5003).run(0)
    probed = Engine(FunctionProblem(problem.utility, 40), TabuSearch(), "published", 5003).run(0)
    assert scanned.trace_evaluations.tolist() == probed.trace_evaluations.tolist()
    assert scanned.best_subset.tolist() == probed.best_subset.tolist()
    assert scanned.restarts == probed.restarts > 3
