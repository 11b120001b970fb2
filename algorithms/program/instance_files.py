"""An instance as the text that an outside program reads. Elements are numbered from 1."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.forms import Clauses, Cover, Knapsacks, Quadratic, WeightedClauses
from problems.problem import Problem

_Lines = Iterator[Iterable[object]]


class FileFormat(NamedTuple):
    suffix: str
    lines: Callable[[Any], _Lines]
    cannot_hold: Callable[[Any], str | None] = lambda problem: None

    def text(self, problem: Problem) -> bytes:
        return "".join(" ".join(map(str, line)) + "\n" for line in self.lines(problem)).encode()


def _lists(starts: NDArray[Any], entries: NDArray[Any]) -> Iterator[list[int]]:
    return (entries[start:stop].tolist() for start, stop in pairwise(starts.tolist()))


def _cnf(problem: Clauses) -> _Lines:
    formula = problem.formula
    yield "p cnf", formula.n, formula.clause_count
    yield from ([*clause, 0] for clause in _lists(formula.starts, formula.literals))


def _wcnf(problem: WeightedClauses, hard: object = "h") -> _Lines:
    clauses, formula = problem.clauses, problem.clauses.formula
    marks = zip(clauses.is_hard.tolist(), clauses.weights.tolist(), strict=True)
    for (is_hard, weight), clause in zip(
        marks, _lists(formula.starts, formula.literals), strict=True
    ):
        yield hard if is_hard else weight, *clause, 0


def _headed_wcnf(problem: WeightedClauses) -> _Lines:
    top = problem.clauses.soft_total + 1
    yield "p wcnf", problem.n, problem.clauses.formula.clause_count, top
    yield from _wcnf(problem, top)


def _edges(problem: Any) -> list[list[int]]:
    tails, heads = problem.input_graph().arcs()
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
    yield "p ds" if isinstance(problem, Cover) else "p td", problem.n, len(edges)
    yield from edges


def _metis(problem: Any) -> _Lines:
    tails, heads = problem.input_graph().arcs()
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


def _mknap(problem: Knapsacks) -> _Lines:
    items = problem.items
    yield (1,)
    yield items.n, len(items.capacities), 0
    yield from (items.profits.tolist(), *items.weights.tolist(), items.capacities.tolist())


def _couplings(problem: Quadratic) -> list[list[int]]:
    tails, heads, couplings = problem.form.pairs()
    entries: list[list[int]] = np.column_stack([tails + 1, heads + 1, couplings]).tolist()
    return entries


def _gset(problem: Quadratic) -> _Lines:
    edges = _couplings(problem)  # Minus the cut has twice an edge's weight as its coupling.
    yield problem.n, len(edges)
    yield from ((tail, head, coupling // 2) for tail, head, coupling in edges)


def _biqmac(problem: Quadratic) -> _Lines:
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


FORMATS = {
    "cnf": FileFormat(".cnf", _cnf),
    "wcnf": FileFormat(".wcnf", _wcnf),
    "headed_wcnf": FileFormat(".wcnf", _headed_wcnf),
    "dimacs": FileFormat(".clq", _dimacs),
    "pace": FileFormat(".gr", _pace, _weights),
    "metis": FileFormat(".graph", _metis, _loops),
    "hgr": FileFormat(".hgr", _hgr, _costs),
    "scp": FileFormat(".txt", _scp),
    "spp": FileFormat(".txt", _spp),
    "mknap1": FileFormat(".txt", _mknap),
    "gset": FileFormat(".txt", _gset),
    "biqmac": FileFormat(".sparse", _biqmac),
}
"""A problem's `file_formats` names those that can hold it."""
