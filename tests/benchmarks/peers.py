"""Hill climbers of moptipy and ioh, given from-scratch utilities that Numba compiles."""

import time

import ioh
import numpy as np
from moptipy.algorithms.so.rls import RLS
from moptipy.api.execution import Execution
from moptipy.api.objective import Objective
from moptipy.operators.bitstrings.op0_random import Op0Random
from moptipy.operators.bitstrings.op1_flip1 import Op1Flip1
from moptipy.spaces.bitstrings import BitStrings
from numba import njit

from problems.knapsack import Knapsack
from problems.sat import Sat

EVALUATIONS = 50_000


@njit
def false_clauses(subset, starts, literals):
    count = 0
    for clause in range(len(starts) - 1):
        for literal in literals[starts[clause] : starts[clause + 1]]:
            if subset[abs(literal) - 1] == (literal > 0):
                break
        else:
            count += 1
    return count


@njit
def clique_utility(subset, adjacent):
    members, n = np.flatnonzero(subset), len(subset)
    missing = 0
    for position, vertex in enumerate(members):
        for other in members[:position]:
            missing += not adjacent[vertex, other]
    return n - len(members) + (n + missing if missing else 0)


@njit
def knapsack_utility(subset, profits, weights, capacities):
    overfilled = profit = 0
    for knapsack, capacity in enumerate(capacities):
        load = 0
        for item, inside in enumerate(subset):
            load += inside * weights[knapsack, item]
        overfilled += load > capacity
    for item, inside in enumerate(subset):
        profit += inside * profits[item]
    return overfilled if overfilled else -profit


def compiled_utility(problem):
    if isinstance(problem, Sat):
        function, data = false_clauses, (problem.formula.starts, problem.formula.literals)
    elif isinstance(problem, Knapsack):
        items = problem.items
        function, data = knapsack_utility, (items.profits, items.weights, items.capacities)
    else:
        adjacent = np.zeros((problem.n, problem.n), bool)
        tails = np.arange(problem.n).repeat(np.diff(problem.graph.starts))
        adjacent[tails, problem.graph.neighbours] = True
        function, data = clique_utility, (adjacent,)
    subset = np.random.default_rng(0).random(problem.n) < 0.3
    assert function(subset, *data) == problem.utility(subset)
    return lambda subset: function(subset, *data)


def moptipy_speed(problem):
    utility = compiled_utility(problem)

    class Utility(Objective):
        def evaluate(self, x):
            return int(utility(x))

        def __str__(self):
            return "utility"

    execution = Execution().set_solution_space(BitStrings(problem.n)).set_objective(Utility())
    execution.set_algorithm(RLS(Op0Random(), Op1Flip1())).set_rand_seed(0)
    started = time.process_time()
    with execution.set_max_fes(EVALUATIONS).execute() as process:
        return process.get_consumed_fes() / (time.process_time() - started)


def ioh_speed(problem):
    """ioh counts and logs evaluations, and leaves the search loop to its user."""
    utility = compiled_utility(problem)
    wrapped = ioh.wrap_problem(
        lambda x: float(utility(np.asarray(x, bool))),
        f"utility{id(problem)}",
        ioh.ProblemClass.INTEGER,
        dimension=problem.n,
        optimization_type=ioh.OptimizationType.MIN,
        lb=0,
        ub=1,
    )
    random = np.random.default_rng(0)
    subset = random.integers(2, size=problem.n).tolist()
    flips = random.integers(problem.n, size=EVALUATIONS - 1).tolist()
    started = time.process_time()
    current = wrapped(subset)
    for element in flips:
        subset[element] ^= 1
        if (candidate := wrapped(subset)) <= current:
            current = candidate
        else:
            subset[element] ^= 1
    return wrapped.state.evaluations / (time.process_time() - started)
