"""An instance as the text that an outside program reads. Elements are numbered from 1."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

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

_Lines = Iterator[Iterable[object]]


class FileFormat(NamedTuple):
    suffix: str
    problems: tuple[type[Problem], ...]
    lines: Callable[[Any], _Lines]
    cannot_hold: Callable[[Any], str | None] = lambda problem: None

    def text(self, problem: Problem) -> bytes:
        return "".join(" ".join(map(str, line)) + "\n" for line in self.lines(problem)).encode()


def _lists(starts: NDArray[Any], entries: NDArray[Any]) -> Iterator[list[int]]:
    return (entries[start:stop].tolist() for start, stop in pairwise(starts.tolist()))


def _cnf(problem: Sat) -> _Lines:
    formula = problem.formula
    yield "p cnf", formula.n, formula.clause_count
    yield from ([*clause, 0] for clause in _lists(formula.starts, formula.literals))


def _wcnf(problem: MaxSat, hard: object = "h") -> _Lines:
    clauses, formula = problem.clauses, problem.clauses.formula
    marks = zip(clauses.is_hard.tolist(), clauses.weights.tolist(), strict=True)
    for (is_hard, weight), clause in zip(
        marks, _lists(formula.starts, formula.literals), strict=True
    ):
        yield hard if is_hard else weight, *clause, 0


def _headed_wcnf(problem: MaxSat) -> _Lines:
    top = problem.clauses.soft_total + 1
    yield "p wcnf", problem.n, problem.clauses.formula.clause_count, top
    yield from _wcnf(problem, top)


def _graph(problem: Any) -> Graph:
    """An independent set is kept as a clique of the complement."""
    graph: Graph = problem.graph
    return graph.complement() if isinstance(problem, IndependentSet) else graph


def _edges(problem: Any) -> list[list[int]]:
    tails, heads = _graph(problem).arcs()
    loops = np.flatnonzero(getattr(problem, "looped", ()))
    pairs = np.column_stack([tails, heads])[tails < heads]
    edges: list[list[int]] = (np.concatenate([pairs, np.column_stack([loops, loops])]) + 1).tolist()
    return edges


def _dimacs(problem: Any) -> _Lines:
    edges = _edges(problem)
    yield "p edge", problem.n, len(edges)
    if problem.weights is not None:
        yield from (("n", *pair) for pair in enumerate(problem.weights.tolist(), 1))
    yield from (("e", *edge) for edge in edges)


def _pace(problem: Any) -> _Lines:
    edges = _edges(problem)
    yield "p ds" if isinstance(problem, DominatingSet) else "p td", problem.n, len(edges)
    yield from edges


def _metis(problem: Any) -> _Lines:
    tails, heads = _graph(problem).arcs()
    lists = _lists(np.searchsorted(tails, np.arange(problem.n + 1)), heads + 1)
    if problem.weights is None:
        yield problem.n, len(heads) // 2
        yield from lists
    else:
        yield problem.n, len(heads) // 2, 10
        yield from ([w, *rest] for w, rest in zip(problem.weights.tolist(), lists, strict=True))


def _rows(problem: Any) -> Iterator[list[int]]:
    starts, columns = problem.sets.by_row()
    return _lists(starts, columns + 1)


def _hgr(problem: Any) -> _Lines:
    yield "p hs", problem.n, problem.sets.row_count
    yield from _rows(problem)


def _scp(problem: Any) -> _Lines:
    yield problem.sets.row_count, problem.n
    yield problem.sets.costs.tolist()
    yield from ([len(row), *row] for row in _rows(problem))


def _spp(problem: Any) -> _Lines:
    sets = problem.sets
    yield sets.row_count, problem.n
    for cost, rows in zip(sets.costs.tolist(), _lists(sets.starts, sets.rows + 1), strict=True):
        yield cost, len(rows), *rows


def _mknap(problem: Knapsack) -> _Lines:
    items = problem.items
    yield (1,)
    yield items.n, len(items.capacities), 0
    yield from (items.profits.tolist(), *items.weights.tolist(), items.capacities.tolist())


def _couplings(problem: Qubo) -> list[list[int]]:
    form = problem.form
    tails = np.arange(form.n).repeat(np.diff(form.starts))
    entries = np.column_stack([tails + 1, form.neighbours + 1, form.couplings])
    once: list[list[int]] = entries[tails < form.neighbours].tolist()
    return once


def _gset(problem: MaxCut) -> _Lines:
    edges = _couplings(problem)  # Minus the cut has twice an edge's weight as its coupling.
    yield problem.n, len(edges)
    yield from ((tail, head, coupling // 2) for tail, head, coupling in edges)


def _biqmac(problem: Qubo) -> _Lines:
    diagonal = [(i, i, value) for i, value in enumerate(problem.form.linear.tolist(), 1) if value]
    halves = [(i, j, both / 2 if both % 2 else both // 2) for i, j, both in _couplings(problem)]
    yield problem.n, len(diagonal) + len(halves)
    yield from (*diagonal, *halves)


def _weights(problem: Any) -> str | None:
    return "vertex weights" if problem.weights is not None else None


def _loops(problem: Any) -> str | None:
    return "self-loops" if np.any(getattr(problem, "looped", False)) else None


def _costs(problem: Any) -> str | None:
    return "costs" if (problem.sets.costs != 1).any() else None


_GRAPHS = (VertexCover, IndependentSet, MaxClique, DominatingSet)
_COVERS = (HittingSet, SetCover, DominatingSet)
FORMATS = {
    "cnf": FileFormat(".cnf", (Sat,), _cnf),
    "wcnf": FileFormat(".wcnf", (MaxSat,), _wcnf),
    "headed_wcnf": FileFormat(".wcnf", (MaxSat,), _headed_wcnf),
    "dimacs": FileFormat(".clq", _GRAPHS, _dimacs),
    "pace": FileFormat(".gr", _GRAPHS, _pace, _weights),
    "metis": FileFormat(".graph", _GRAPHS, _metis, _loops),
    "hgr": FileFormat(".hgr", _COVERS, _hgr, _costs),
    "scp": FileFormat(".txt", _COVERS, _scp),
    "spp": FileFormat(".txt", (SetPartition, SetCover), _spp),
    "mknap1": FileFormat(".txt", (Knapsack,), _mknap),
    "gset": FileFormat(".txt", (MaxCut,), _gset),
    "biqmac": FileFormat(".sparse", (Qubo,), _biqmac),
}
STANDARD: dict[type[Problem], str] = {
    Sat: "cnf",
    MaxSat: "wcnf",
    **dict.fromkeys([VertexCover, IndependentSet, MaxClique], "dimacs"),
    DominatingSet: "pace",
    HittingSet: "hgr",
    SetCover: "scp",
    SetPartition: "spp",
    Knapsack: "mknap1",
    MaxCut: "gset",
    Qubo: "biqmac",
}
