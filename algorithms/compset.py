"""COMPSET, around any descent: section 2.2 of Hamo and Markovitch's paper."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algorithms import Algorithm, Descent, Run, compiled
from algorithms.operators.stagnation import Stagnation, new_stagnation
from algorithms.operators.subsets import copy_complement, copy_subset, fill_subset, flip_all
from algorithms.parameters import require_count, require_switch
from problems import InputError, Subset


@compiled
class _Compset(NamedTuple):
    descent: Any
    stagnation: Stagnation
    random_conflicts: bool
    subsets: tuple[Subset, Subset, Subset, Subset]

    def search(self, run: Run) -> None:
        while not run.over():
            run.restart()
            self.stagnation.restart(run)
            self._compset(run)

    def _compset(self, run: Run) -> None:
        """The paper's procedure. The run stands at S, and keeps the best that either side sees."""
        s, s1, s2, c = self.subsets
        copy_subset(run.subset, s)  # S1 <- S
        copy_complement(s, s2)  # S2 <- the complement of S
        while True:
            better_end = self._local_searches(run, s1, s2)  # S1 and S2 become L_S and L_S-bar
            # The pseudocode stops on agreement alone, but it can cycle for ever.
            if run.over() or self.stagnation.ends_with(run, better_end):
                return
            conflicts = _common_operators(s, s1, s2, c)  # C
            if conflicts == 0:
                return  # The two sides agree.
            self._eliminate(run, c, conflicts, s1, s2)  # S1 <- C(L_S), S2 <- C(L_S-bar)
            run.start_from(s1)

    def _local_searches(self, run: Run, s1: Subset, s2: Subset) -> Any:
        """Descend from where the run stands into `s1`, then from `s2`. Returns the lower U."""
        better_end = run.utility()
        for side in range(2):  # A loop, so that the descent is compiled in once.
            if side == 1:
                run.start_from(s2)
            if not run.over():
                self.descent.descend(run)
            if run.over():
                break
            copy_subset(run.subset, s2 if side else s1)
            better_end = min(better_end, run.utility()) if side else run.utility()
        return better_end

    def _eliminate(self, run: Run, c: Subset, size: int, s1: Subset, s2: Subset) -> None:
        if self.random_conflicts:
            fill_subset(c, False)
            for drawn in range(size):
                c[run.draw(drawn)] = True
        flip_all(c, s1)
        flip_all(c, s2)
        run.ledger.count_elimination(size)


@compiled
def _common_operators(s: Subset, end: Subset, other_end: Subset, common: Subset) -> int:
    """Mark and count the flips that lead both from S to `end` and from S-bar to `other_end`."""
    size = 0
    for element in range(len(s)):
        is_common = (end[element] != s[element]) & (other_end[element] == s[element])
        common[element] = is_common
        size += is_common
    return size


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
        require_switch(self, "random_conflicts")

    @property
    def scans(self) -> bool:
        return self.search.scans

    def searcher(self, n: int) -> _Compset:
        s, s1, s2, c = (np.zeros(n, np.bool_) for _ in range(4))
        stagnation = new_stagnation(self.stagnation)
        return _Compset(self.search.descent(n), stagnation, self.random_conflicts, (s, s1, s2, c))
