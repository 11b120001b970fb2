"""The loop of probSAT and WalkSAT: draw a false clause, choose one of its literals, flip."""

from typing import Any, NamedTuple

import numpy as np

from algorithms import Run, compiled
from algorithms.specialists.formulas.break_counts import new_break_counts
from algorithms.specialists.formulas.clause_bits import new_clause_bits, suits_bits
from algorithms.specialists.formulas.incumbent import Incumbent, new_incumbent
from problems.kernels.clause_lists import ClauseLists
from problems.kernels.words import item_at


@compiled
class FocusedWalk(NamedTuple):
    rule: Any
    """Its `choose(clauses, start, stop, random)` gives a place in `clauses.literals`."""
    clauses: Any
    common_length: int
    """That of every clause, which spares a look-up, or 0."""
    empty_clauses: int
    incumbent: Incumbent
    stagnation: int

    def descend(self, run: Run) -> None:
        self.walk(run, self.stagnation)

    def walk(self, run: Run, stagnation: int) -> None:
        clauses = self.clauses
        run.prove(self.empty_clauses)
        clauses.load(run.subset)
        self.incumbent.begin(run)
        while self.incumbent.goes_on(run, stagnation):
            clause = clauses.draw_false(run.random)
            if self.common_length:
                start = clause * self.common_length
                stop = start + self.common_length
            else:
                start, stop = item_at(clauses.starts, clause), item_at(clauses.starts, clause + 1)
            literal = item_at(clauses.literals, self.rule.choose(clauses, start, stop, run.random))
            clauses.make_true(literal)
            self.incumbent.flip(run, literal >> 1)
            self.incumbent.step(run, clauses.false_count())
        self.incumbent.go_back(run)


def new_focused_walk(rule: Any, lists: ClauseLists, stagnation: int) -> FocusedWalk:
    lengths = np.diff(lists.starts)
    return FocusedWalk(
        rule=rule,
        clauses=new_clause_bits(lists) if suits_bits(lists) else new_break_counts(lists),
        common_length=longest_clause(lists) if (lengths == lengths[:1]).all() else 0,
        empty_clauses=int(np.count_nonzero(lengths == 0)),
        incumbent=new_incumbent(lists.n),
        stagnation=stagnation,
    )


def longest_clause(lists: ClauseLists) -> int:
    return int(np.diff(lists.starts).max(initial=0))


def mean_length(lists: ClauseLists) -> int:
    """The clauses' mean length, rounded, for looking up what suits such random formulas."""
    return round(len(lists.literals) / max(1, len(lists.kept)))
