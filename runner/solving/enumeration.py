"""A tiny instance, solved by scoring every allowed subset. It compiles nothing."""

import math
import timeit
from dataclasses import replace
from time import perf_counter

import numpy as np

from algorithms.hill_climbing import HillClimbing
from problems.constraints.space import space_of
from problems.data.plain_value import plain_value
from runner.interruption import Interruption
from runner.plan import AlgorithmSpec, Cell
from runner.solving.pool import Pool
from runner.solving.result import Incumbent, SearchResult
from runner.solving.solution import Ending

_MOST_SUBSETS = 2**16
_SECONDS_ALWAYS_ALLOWED, _SECONDS_BEFORE_A_STOP, _SECONDS_WITHOUT_A_LIMIT = 0.25, 1.0, 20.0


def is_tiny(cell: Cell) -> bool:
    """Whether all allowed subsets can be scored within the budget, and in half the time."""
    problem, rules = cell.instance.problem, cell.rules
    space = space_of(cell.constraints, problem.n)
    count = space.count(min(_MOST_SUBSETS, rules.budget))
    if count == math.inf:
        return False
    # Most subsets are of the allowed size that is nearest to half.
    size = min(max((space.n + 1) // 2, space.min_size), space.max_size)
    usual = space.whole(np.arange(space.n) < size)
    each = min(timeit.repeat(lambda: problem.utility(usual), number=1, repeat=3))
    allowed = min(max(rules.seconds / 2, _SECONDS_ALWAYS_ALLOWED), _SECONDS_WITHOUT_A_LIMIT)
    return count * each <= allowed


def enumerated(cell: Cell, answers: int, interrupted: Interruption) -> SearchResult:
    """The best feasible subsets, or else the one with the lowest U."""
    began, problem = perf_counter(), cell.instance.problem
    deadline = began + max(cell.rules.seconds, _SECONDS_BEFORE_A_STOP)
    ending: Ending = "exhausted" if answers > 1 and not cell.instance.rounding else "proof"
    pool, count = Pool[Incumbent](answers), 0
    interrupted.defer()
    for subset in space_of(cell.constraints, problem.n).subsets():
        count += 1
        utility = plain_value(problem.utility(subset))
        if pool.admits((False, utility)):
            pool.offer((not problem.feasible(subset), utility), Incumbent(subset, utility))
        if interrupted.happened or perf_counter() > deadline:
            ending = "interrupted" if interrupted.happened else "time"
            break
    incumbents, (is_infeasible, lowest) = pool.feasible() or pool[:1], pool.ranks[0]
    counts = not is_infeasible or (
        problem.objective_counts_violations and problem.is_refuted_by(lowest)
    )
    least = lowest if counts else math.inf
    bound = None if ending in ("interrupted", "time") else least
    return SearchResult(cell, incumbents, ending, count, perf_counter() - began, bound)


def without_search(cell: Cell, name: str) -> Cell:
    """The cell, with this name for what gave its answer. Like a general search, that evaluates."""
    return replace(cell, algorithm=AlgorithmSpec(name, HillClimbing(), "{}", None, ""))
