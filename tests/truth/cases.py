"""Random small problems as users give them, each with an oracle in exact fractions.

The oracles share no code with the product.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from problems import Problem, Reduction, SetSystem, compiled
from problems.set_cover import SetCover

SCALES = ("unit", "small", "cents", "thirds", "floats", "1e7", "1e11", "1e17")


@dataclass
class Case:
    problem: Any
    data: Any
    objective: Callable[[frozenset], Fraction]
    feasible: Callable[[frozenset], bool] = lambda members: True
    maximise: bool = False
    first_label: int = 0
    keys: dict = field(default_factory=dict)


def numbers(rng, scale, count, signed=False):
    """The numbers as a user types them, and the values that they stand for."""
    signs = rng.choice([-1, 1], count) if signed else np.ones(count, int)
    small = (signs * rng.integers(0, 20, count)).tolist()
    if scale in ("cents", "thirds"):
        exact = [Fraction(each, 100 if scale == "cents" else 3) for each in small]
        return list(map(float, exact)), exact
    if scale == "floats":
        given = (signs * rng.random(count)).tolist()
    elif scale in ("unit", "small"):
        given = signs.tolist() if scale == "unit" else small
    else:  # Sums that differ only in their last digits.
        large = int(float(scale))
        given = [
            int(s) * (large >> int(rng.integers(3))) + k for s, k in zip(signs, small, strict=True)
        ]
    return given, list(map(Fraction, given))


def total(exact):
    return lambda members: sum((exact[member] for member in members), Fraction())


def clauses(rng, n, count):
    lengths = rng.choice([1, 2, 3], count, p=[0.1, 0.3, 0.6])
    return [(rng.integers(1, n + 1, k) * rng.choice([-1, 1], k)).tolist() for k in lengths]


def is_false(clause, members):
    return not any((abs(literal) - 1 in members) == (literal > 0) for literal in clause)


def sat(rng, n, scale):
    given = clauses(rng, n, rng.integers(1, 4 * n))

    def false(members):
        return sum(is_false(clause, members) for clause in given)

    return Case("sat", given, false, lambda s: not false(s), first_label=1, keys={"n": n})


def max_sat(rng, n, scale):
    hard, soft = clauses(rng, n, rng.integers(0, 2 * n)), clauses(rng, n, n + 2)
    given, exact = numbers(rng, scale, len(soft))
    return Case(
        {"name": "max_sat", "penalty": str(rng.choice(["tight", "strict"]))},
        {"hard": hard, "soft": soft, "weights": given},
        lambda s: total(exact)(i for i, clause in enumerate(soft) if is_false(clause, s)),
        lambda s: not any(is_false(clause, s) for clause in hard),
        first_label=1,
        keys={"n": n},
    )


def knapsack(rng, n, scale):
    profits, exact = numbers(rng, scale, n)
    rows = [numbers(rng, scale, n) for _ in range(rng.integers(1, 3))]
    # Some subset fills each knapsack exactly, except for floats, whose sums have no one value.
    rooms = [total(row)(np.flatnonzero(rng.random(n) < 0.5)) for _, row in rows]
    rooms = [Fraction(float(room) + 1e-6) if scale == "floats" else room for room in rooms]
    typed = [int(room) if room.denominator == 1 else float(room) for room in rooms]
    return Case(
        {"name": "knapsack", "penalty": str(rng.choice(["count", "graded"]))},
        {"profits": profits, "weights": [row for row, _ in rows], "capacities": typed},
        total(exact),
        lambda s: all(total(row)(s) <= room for (_, row), room in zip(rows, rooms, strict=True)),
        maximise=True,
    )


def matrix(rng, n):
    rows = rng.random((rng.integers(1, n + 2), n)) < 0.25
    rows[np.arange(len(rows)), rng.integers(n, size=len(rows))] = True
    return rows, [frozenset(np.flatnonzero(row).tolist()) for row in rows]


def sets(name):
    def draw(rng, n, scale):
        (given, rows), (costs, exact) = matrix(rng, n), numbers(rng, scale, n)
        most = 1 if name == "set_partition" else n

        def covers(members):
            return all(1 <= len(row & members) <= most for row in rows)

        if name == "hitting_set":
            return Case(name, given, len, covers)
        penalty = {} if most < n or n == 1 else {"penalty": str(rng.choice(["tight", "strict"]))}
        return Case(
            {"name": name, **penalty}, {"sets": given, "costs": costs}, total(exact), covers
        )

    return draw


def graphs(name):
    def draw(rng, n, scale):
        graph = nx.gnp_random_graph(n, rng.uniform(0.1, 0.9), seed=int(rng.integers(2**31)))
        graph.add_edges_from((v, v) for v in range(n) if rng.random() < 0.03)
        weights, exact = numbers(rng, scale, n)
        nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
        edges = list(graph.edges)
        rules = {
            "max_clique": lambda s: all(graph.has_edge(*pair) for pair in combinations(s, 2)),
            "independent_set": lambda s: not any(u in s and v in s for u, v in edges),
            "vertex_cover": lambda s: all(u in s or v in s for u, v in edges),
            "dominating_set": lambda s: all(v in s or s.intersection(graph[v]) for v in graph),
        }
        penalties = ["tight", "strict"] if name == "dominating_set" else ["count", "graded"]
        problem = {"name": name, "penalty": str(rng.choice(penalties))}
        problem |= {} if scale == "unit" else {"weights": "file"}
        return Case(
            problem, graph, total(exact), rules[name], name in ("max_clique", "independent_set")
        )

    return draw


def max_cut(rng, n, scale):
    pairs = [pair for pair in combinations(range(n), 2) if rng.random() < 0.5]
    weights, exact = numbers(rng, scale, len(pairs), signed=True)
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from((*pair, w) for pair, w in zip(pairs, weights, strict=True))

    def cut(members):
        return total(exact)(i for i, (u, v) in enumerate(pairs) if (u in members) != (v in members))

    return Case("max_cut", graph, cut, maximise=True)


def qubo(rng, n, scale):
    given, exact = numbers(rng, scale, n * n, signed=True)
    maximise = bool(rng.integers(2))
    return Case(
        {"name": "qubo", "maximise": maximise},
        np.reshape(given, (n, n)),
        lambda s: total(exact)(i * n + j for i in s for j in s),
        maximise=maximise,
    )


def linear_row(rng, n, scale):
    """Its numbers and its limits as a user types them, and then all three exactly."""
    given, exact = numbers(rng, scale, n, signed=rng.random() < 0.4)
    sums = sorted(total(exact)(np.flatnonzero(rng.random(n) < 0.5)) for _ in range(2))
    if scale == "floats":  # Their sums have no one value.
        sums = [Fraction(float(sums[0]) - 1e-6), Fraction(float(sums[1]) + 1e-6)]
    limits = [sums, (-math.inf, sums[1]), (sums[0], math.inf)][rng.integers(3)]
    typed = [int(x) if getattr(x, "denominator", 0) == 1 else float(x) for x in limits]
    return given, typed, (exact, *limits)


def binary_program(rng, n, scale):
    (terms, exact), maximise = numbers(rng, scale, n, signed=True), bool(rng.integers(2))
    scales = rng.choice(SCALES, rng.integers(1, 4)).tolist()
    given, typed, rows = zip(*(linear_row(rng, n, each) for each in scales), strict=True)
    lower, upper = zip(*typed, strict=True)
    return Case(
        "binary_program",
        {
            "values" if maximise else "costs": terms,
            "matrix": given,
            "at_least": lower,
            "at_most": upper,
        },
        total(exact),
        lambda s: all(low <= total(row)(s) <= high for row, low, high in rows),
        maximise,
    )


def max_coverage(rng, n, scale):
    given, rows = matrix(rng, n)
    values, exact = numbers(rng, scale, len(rows))

    def covered(members):
        return total(exact)(i for i, row in enumerate(rows) if row & members)

    return Case("max_coverage", {"sets": given, "values": values}, covered, maximise=True)


def max_diversity(rng, n, scale):
    objective = str(rng.choice(["sum", "min"]))
    if scale == "floats" and rng.integers(2):
        points = rng.random((n, 2))
        data, exact = (
            {"points": points},
            [Fraction(math.dist(p, q)) for p in points for q in points],
        )
    else:
        given, exact = numbers(rng, scale, n * n, signed=objective == "sum")
        data = np.triu(np.reshape(given, (n, n)), 1)
        data = data + data.T if rng.integers(2) else data

    def spread(members):
        distances = [exact[i * n + j] for i, j in combinations(sorted(members), 2)]
        return min(distances, default=0) if objective == "min" else sum(distances)

    return Case({"name": "max_diversity", "objective": objective}, data, spread, maximise=True)


def facility_location(rng, n, scale):
    clients, (opening, fees) = int(rng.integers(1, 6)), numbers(rng, scale, n)
    if scale == "floats" and rng.integers(2):
        points = rng.random((clients := n, 2))
        data, exact = (
            {"points": points},
            [Fraction(math.dist(p, q)) for p in points for q in points],
        )
    else:
        given, exact = numbers(rng, scale, clients * n, signed=rng.random() < 0.3)
        data = {"costs": np.reshape(given, (clients, n))}

    def cost(members):
        served = (min((exact[c * n + site] for site in members), default=0) for c in range(clients))
        return total(fees)(members) + sum(served)

    return Case("facility_location", data | {"opening": opening}, cost, bool)


def function(rng, n, scale):
    given, exact = numbers(rng, scale, n, signed=True)
    (_, rows), maximise = matrix(rng, n), bool(rng.integers(2))

    def hits(members):
        return all(row & members for row in rows[:2])

    def utility(subset):
        members = frozenset(np.flatnonzero(subset).tolist())
        return (
            sum(given[each] for each in members)
            if hits(members)
            else (-np.inf if maximise else np.inf)
        )

    return Case(utility, None, total(exact), hits, maximise, keys={"n": n, "maximise": maximise})


class WeakPenalty(Problem):
    """A cover whose cheapest subsets are infeasible."""

    def __init__(self, rows, costs):
        self.rows, self.costs, self.n = rows, costs, len(costs)

    def utility(self, subset):
        return 7 + sum(self.costs[each] for each in np.flatnonzero(subset))

    def feasible(self, subset):
        return bool(self.rows[:, subset].any(axis=1).all())


class WithForm(WeakPenalty):
    def standard_forms(self):
        system = SetSystem.from_pairs(len(self.rows), self.costs, *self.rows.nonzero())
        return [Reduction(SetCover(system), offset=7)]


@compiled
class Costs(NamedTuple):
    costs: np.ndarray

    def load(self, subset):
        pass

    def utility(self, subset):
        total = 7
        for element in range(len(subset)):
            total += int(self.costs[element]) if subset[element] else 0
        return total

    def probe(self, subset, element):
        return self.utility(subset) + int(self.costs[element]) * (-1 if subset[element] else 1)

    def flip(self, subset, element):
        pass


class WithKernel(WeakPenalty):
    def kernel(self, scans):
        return Costs(np.array(self.costs))


class WithLift(Problem):
    """The columns that a cover leaves out, in another order. The form may have a spare one."""

    def __init__(self, cover, order, spares):
        self.cover, self.order, self.spares, self.n = cover, order, spares, cover.n

    def utility(self, subset):
        return self.cover.utility(~subset)

    def feasible(self, subset):
        return self.cover.feasible(~subset)

    def standard_forms(self):
        rows, columns = self.cover.rows.nonzero()
        costs = np.zeros(self.n + self.spares, int)
        costs[self.order] = self.cover.costs
        system = SetSystem.from_pairs(len(self.cover.rows), costs, rows, self.order[columns])
        return [Reduction(SetCover(system), 7, lambda subset: ~subset[self.order])]


def with_lift(rng, n, scale):
    cover, spares = plug_in(WeakPenalty)(rng, n, scale), int(rng.integers(2))
    everything = frozenset(range(n))
    return Case(
        WithLift(cover.problem, rng.permutation(n + spares)[:n], spares),
        None,
        lambda s: cover.objective(everything - s),
        lambda s: cover.feasible(everything - s),
    )


def plug_in(kind):
    def draw(rng, n, scale):
        (given, rows), (costs, exact) = matrix(rng, n), numbers(rng, "small", n)
        return Case(
            kind(given, costs),
            None,
            lambda s: 7 + total(exact)(s),
            lambda s: all(row & s for row in rows),
        )

    return draw


DRAWS = {
    **{each.__name__: each for each in (sat, max_sat, knapsack, max_cut, qubo, function)},
    **{
        each.__name__: each
        for each in (binary_program, facility_location, max_coverage, max_diversity)
    },
    **{name: sets(name) for name in ("set_cover", "hitting_set", "set_partition")},
    **{
        name: graphs(name)
        for name in ("max_clique", "independent_set", "vertex_cover", "dominating_set")
    },
    **{"weak penalty": plug_in(WeakPenalty), "with a form": plug_in(WithForm)},
    **{"with a kernel": plug_in(WithKernel), "with a lift": with_lift},
}
