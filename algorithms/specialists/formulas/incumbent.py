"""The best assignment of one descent, which need not be the best of the run."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.operators.subsets import copy_subset
from problems import Subset
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import toggle


@compiled
class Incumbent(NamedTuple):
    subset: Subset
    journal: NDArray[np.uint32]
    """The flips since then, as long as they fit. Its length is a power of two."""
    state: Scalars

    def begin(self, run: Run) -> None:
        copy_subset(run.subset, self.subset)
        self.state.utility = run.utility()
        self.state.stale_flips = self.state.pauses = 0

    def goes_on(self, run: Run, stagnation: int) -> bool:
        return not run.over() and self.state.stale_flips + self.state.pauses < stagnation

    def flip(self, run: Run, variable: int) -> None:
        run.flip(variable)
        self.journal[self.state.stale_flips & (len(self.journal) - 1) & 0xFFFFFFFF] = variable
        self.state.stale_flips += 1

    def step(self, run: Run, utility: int) -> None:
        run.step(utility)
        if rarely(utility < self.state.utility):
            if self.state.stale_flips > len(self.journal):
                copy_subset(run.subset, self.subset)
            else:
                for entry in range(self.state.stale_flips):
                    toggle(self.subset, self.journal[entry], -1)
            self.state.utility = utility
            self.state.stale_flips = self.state.pauses = 0

    def pause(self, run: Run) -> None:
        """Count a move that flips nothing."""
        run.spend(1)
        self.state.pauses += 1

    def go_back(self, run: Run) -> None:
        run.place(self.subset, self.state.utility)


def new_incumbent(n: int) -> Incumbent:
    journal = np.zeros(1 << (n // 8).bit_length(), np.uint32)
    return Incumbent(np.zeros(n, np.bool_), journal, Scalars(utility=0, stale_flips=0, pauses=0))
