"""COMPSET written as a crossover, with a switch for each of its three ingredients."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Algorithm, Descent, Run, compiled
from algorithms.operators.stagnation import Stagnation, new_stagnation
from algorithms.operators.subsets import copy_complement, copy_subset
from algorithms.parameters import require_count, require_switch
from problems import InputError, Subset


@compiled
class _Duet(NamedTuple):
    descent: Any
    stagnation: Stagnation
    complement: bool
    fixed_mask: bool
    recombine: bool
    mask: Subset
    sides: NDArray[np.bool_]

    def search(self, run: Run) -> None:
        while not run.over():
            run.restart()
            self.stagnation.restart(run)
            copy_subset(run.subset, self.mask)
            copy_complement(run.subset, self.sides[1])
            if not self.complement:
                _randomise(run, self.sides[1])
            while self._round(run):
                run.start_from(self.sides[0])

    def _round(self, run: Run) -> bool:
        """Descend on both sides, and cross them. False if there is to be no further round."""
        better_end = run.utility()
        for side in range(2):
            if side == 1:
                run.start_from(self.sides[1])
            if not run.over():
                self.descent.descend(run)
            if run.over():
                return False
            copy_subset(run.subset, self.sides[side])
            better_end = min(better_end, run.utility()) if side else run.utility()
        if not self.recombine or self.stagnation.ends_with(run, better_end):
            return False
        if not self.fixed_mask:
            _randomise(run, self.mask)
        exchanged = cross(self.sides[0], self.sides[1], self.mask)
        if exchanged > 0:
            run.ledger.count_elimination(exchanged)
        return exchanged > 0


@compiled
def cross(first: Subset, second: Subset, mask: Subset) -> int:
    """Cross two subsets in place, and return the number of elements that change sides.

    Where the two differ, the first takes the mask's value and the second the other one.
    """
    exchanged = 0
    for element in range(len(mask)):
        if first[element] != second[element] and first[element] != mask[element]:
            first[element], second[element] = second[element], first[element]
            exchanged += 1
    return exchanged


@compiled
def _randomise(run: Run, subset: Subset) -> None:
    for element in range(len(subset)):
        subset[element] = run.random.below(2) == 1


@dataclass(frozen=True)
class Duet(Algorithm):
    """Two descents whose ends are crossed. With all switches on, it evaluates as COMPSET does."""

    search: Descent
    stagnation: int = 10
    complement: bool = False
    """The second side starts from the complement of the first, and not independently."""
    fixed_mask: bool = False
    """The first start is the mask of every crossover. Otherwise each has a random one."""
    recombine: bool = True
    """Without this, it restarts after one round."""

    def __post_init__(self) -> None:
        if not isinstance(self.search, Descent):
            raise InputError(
                f"A duet cannot wrap {type(self.search).__name__}, which never ends by itself. "
                "Wrap a descent, such as shc or ts."
            )
        require_count(self, "stagnation", least=1)
        for name in ("complement", "fixed_mask", "recombine"):
            require_switch(self, name)

    @property
    def scans(self) -> bool:
        return self.search.scans

    def searcher(self, n: int) -> _Duet:
        switches = self.complement, self.fixed_mask, self.recombine
        arrays = np.zeros(n, np.bool_), np.zeros((2, n), np.bool_)
        return _Duet(self.search.descent(n), new_stagnation(self.stagnation), *switches, *arrays)
