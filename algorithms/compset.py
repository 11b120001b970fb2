"""COMPSET, around any descent: section 2.2 of Hamo and Markovitch's paper."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algorithms.algorithm import Algorithm, Descent
from algorithms.operators.subsets import copy_subset, flip_all
from algorithms.parameters import require_count
from algorithms.run.run import Run
from problems.errors import InputError
from problems.kernels.compiled import compiled
from problems.problem import Subset


@compiled
class _Compset(NamedTuple):
    descent: Any
    stagnation: int
    random_conflicts: bool
    origin: Subset
    """S"""
    sides: tuple[Subset, Subset]
    """S1 and S2, which their descents turn into the two local optima."""
    conflicts: Subset
    """C"""

    def search(self, run: Run) -> None:
        reference = run.utility()
        has_reference = False
        while not run.over():
            run.restart()
            for element in range(len(run.subset)):
                self.origin[element] = run.subset[element]
                self.sides[1][element] = not run.subset[element]
            has_reference = has_reference and run.state.keeps_references
            stale_rounds = 0
            first_round = True
            while True:
                better_end = self._descend_on_both_sides(run, first_round)
                if run.over():
                    return
                if has_reference and better_end >= reference:
                    stale_rounds += 1
                else:
                    reference, has_reference, stale_rounds = better_end, True, 0
                # The pseudocode stops on agreement alone, but it can cycle for ever.
                if stale_rounds == self.stagnation or not self._eliminate_conflicts(run):
                    break
                first_round = False

    def _descend_on_both_sides(self, run: Run, first_round: bool) -> Any:
        better_end = run.utility()
        for side in range(2):
            # The restart has evaluated S already, just as it does for the base search.
            if side == 1 or not first_round:
                run.start_from(self.sides[side])
            if not run.over():
                self.descent.descend(run)
            if run.over():
                break
            copy_subset(run.subset, self.sides[side])
            better_end = run.utility() if side == 0 else min(better_end, run.utility())
        return better_end

    def _eliminate_conflicts(self, run: Run) -> bool:
        """Undo the operators that both sides applied. False if there are none: the sides agree."""
        one, other = self.sides
        size = 0
        for element in range(len(self.origin)):
            start = self.origin[element]
            conflict = (one[element] != start) & (other[element] == start)
            self.conflicts[element] = conflict
            size += conflict
        if size == 0:
            return False
        if self.random_conflicts:
            for element in range(len(self.conflicts)):
                self.conflicts[element] = False
            for drawn in range(size):
                self.conflicts[run.draw(drawn)] = True
        flip_all(self.conflicts, one)
        flip_all(self.conflicts, other)
        run.count_elimination(size)
        return True


@dataclass(frozen=True)
class Compset(Algorithm):
    search: Descent
    stagnation: int = 10
    """Restart after this many rounds in a row whose better end point doesn't beat the reference."""
    random_conflicts: bool = False
    """A control: flip as many elements as there are conflicts, but random ones."""

    def __post_init__(self) -> None:
        if not isinstance(self.search, Descent):
            raise InputError(
                f"COMPSET cannot wrap {type(self.search).__name__}, which is not a descent. "
                "COMPSET works by choosing start points, and a search that wanders far from its "
                "start, as annealing does at a high temperature, defeats that. "
                "Wrap shc or ts instead."
            )
        require_count(self, "stagnation", least=1)
        if not isinstance(self.random_conflicts, bool):
            raise InputError(
                f"random_conflicts must be true or false, not {self.random_conflicts!r}."
            )

    @property
    def scans(self) -> bool:
        return self.search.scans

    def searcher(self, n: int) -> _Compset:
        origin, one, other, conflicts = (np.zeros(n, np.bool_) for _ in range(4))
        descent = self.search.descent(n)
        return _Compset(
            descent, self.stagnation, self.random_conflicts, origin, (one, other), conflicts
        )
