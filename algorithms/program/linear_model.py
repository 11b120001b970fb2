"""The linear problems as 0/1 programmes, for exact solvers."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.dominating_set import DominatingSet
from problems.hitting_set import HittingSet
from problems.independent_set import IndependentSet
from problems.knapsack import Knapsack
from problems.max_clique import MaxClique
from problems.max_cut import MaxCut
from problems.max_sat import MaxSat
from problems.problem import Problem
from problems.qubo import Qubo
from problems.sat import Sat
from problems.set_cover import SetCover
from problems.set_partition import SetPartition
from problems.vertex_cover import VertexCover

NO_LIMIT = 2**62
_Numbers = NDArray[np.int64]


class LinearModel(NamedTuple):
    """Minimise `costs @ x + offset`, which is U, with each row's sum from `lower` to `upper`.

    The first n variables are the elements. Row r is `values @ x[columns]` over its `starts`.
    """

    n: int
    costs: _Numbers
    offset: int
    starts: _Numbers
    columns: _Numbers
    values: _Numbers
    lower: _Numbers
    upper: _Numbers


def _model(
    n: int,
    costs: ArrayLike,
    entries: tuple[_Numbers, _Numbers, ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    offset: int = 0,
) -> LinearModel:
    """From (row, column, value) entries in any order. Those in one place add up."""
    rows, columns, values = entries
    keys, places = np.unique(rows.astype(np.int64) << 32 | columns, return_inverse=True)
    sums = np.zeros(len(keys), np.int64)
    np.add.at(sums, places, values)
    keys, sums = keys[sums != 0], sums[sums != 0]
    low, high = (np.array(side, np.int64) for side in np.broadcast_arrays(lower, upper))
    starts = np.searchsorted(keys >> 32, np.arange(len(low) + 1))
    costs = np.asarray(costs, np.int64)
    return LinearModel(n, costs, offset, starts, keys & 0xFFFFFFFF, sums, low, high)


def _clauses(formula: Formula, soft: _Numbers, weights: _Numbers) -> LinearModel:
    """Each soft clause gets a variable that satisfies it, at the clause's weight."""
    rows, literals = formula.clause_of_literal, formula.literals.astype(np.int64)
    entries = (
        np.concatenate([rows, soft]),
        np.concatenate([np.abs(literals) - 1, formula.n + np.arange(len(soft))]),
        np.concatenate([np.sign(literals), np.ones_like(soft)]),
    )
    lower = 1 - np.bincount(rows[literals < 0], minlength=formula.clause_count)
    costs = np.concatenate([np.zeros(formula.n, np.int64), weights])
    return _model(formula.n, costs, entries, lower, NO_LIMIT)


def _sat(problem: Sat) -> LinearModel:
    return _clauses(problem.formula, np.zeros(0, np.int64), np.zeros(0, np.int64))


def _max_sat(problem: MaxSat) -> LinearModel:
    soft = np.flatnonzero(~problem.clauses.is_hard)
    return _clauses(problem.clauses.formula, soft, problem.clauses.weights[soft])


def _pairs(graph: Graph, looped: NDArray[np.bool_]) -> tuple[int, tuple[_Numbers, _Numbers, int]]:
    """A row for each edge. A loop's has its vertex twice."""
    tails, heads = graph.arcs()
    ends = np.column_stack([tails, heads])[tails < heads].ravel()
    ends = np.concatenate([ends, np.flatnonzero(looped).repeat(2)])
    return len(ends) // 2, (np.arange(len(ends)) // 2, ends, 1)


def _vertex_weights(problem: VertexCover | MaxClique) -> _Numbers:
    return np.ones(problem.n, np.int64) if problem.weights is None else problem.weights


def _cover(problem: VertexCover) -> LinearModel:
    count, entries = _pairs(problem.graph, problem.looped)
    return _model(problem.n, _vertex_weights(problem), entries, np.ones(count), NO_LIMIT)


def _clique(problem: MaxClique) -> LinearModel:
    count, entries = _pairs(problem.graph.complement(), problem.looped)
    costs = -_vertex_weights(problem)
    return _model(problem.n, costs, entries, -NO_LIMIT, np.ones(count), problem.total_weight)


def _knapsack(problem: Knapsack) -> LinearModel:
    items = problem.items
    rows, columns = items.weights.nonzero()
    entries = rows, columns, items.weights[rows, columns]
    return _model(problem.n, -items.profits, entries, -NO_LIMIT, items.capacities)


def _sets(problem: SetCover | SetPartition) -> LinearModel:
    sets = problem.sets
    entries = sets.rows.astype(np.int64), sets.column_of_entry, 1
    most = 1 if isinstance(problem, SetPartition) else NO_LIMIT
    return _model(problem.n, sets.costs, entries, np.ones(sets.row_count), most)


def _quadratic(problem: Qubo) -> LinearModel:
    """A variable z for each product xy, held only from the side that its cost pushes it to."""
    form, n = problem.form, problem.n
    tails = np.arange(n).repeat(np.diff(form.starts))
    once = tails < form.neighbours
    x, y, couplings = tails[once], form.neighbours[once].astype(np.int64), form.couplings[once]
    z, costly = n + np.arange(len(x)), couplings > 0
    # x + y - z <= 1 where z costs, and z - x <= 0 and z - y <= 0 where it gains.
    sums = np.arange(np.count_nonzero(costly))
    caps = len(sums) + np.arange(2 * np.count_nonzero(~costly))
    rows = np.concatenate([sums, sums, caps, sums, caps])
    added = np.concatenate([x[costly], y[costly], z[~costly], z[~costly]])
    taken = np.concatenate([z[costly], x[~costly], y[~costly]])
    entries = rows, np.concatenate([added, taken]), np.repeat([1, -1], [len(added), len(taken)])
    upper = np.repeat([1, 0], [len(sums), len(caps)])
    return _model(n, np.concatenate([form.linear, couplings]), entries, -NO_LIMIT, upper)


MODELS: dict[type[Problem], Callable[[Any], LinearModel]] = {
    Sat: _sat,
    MaxSat: _max_sat,
    VertexCover: _cover,
    MaxClique: _clique,
    IndependentSet: _clique,
    Knapsack: _knapsack,
    **dict.fromkeys([SetCover, HittingSet, DominatingSet, SetPartition], _sets),
    **dict.fromkeys([Qubo, MaxCut], _quadratic),
}
