"""Tabu search (TS): section 3 of the paper."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Descent, Run, compiled, require_count
from algorithms.run.element_set import ElementSet, all_elements

_LONGEST_TENURE = 10**7


@compiled
class _Tabu(NamedTuple):
    tenure: int
    stagnation: int
    allowed: ElementSet
    recent_flips: NDArray[np.uint32]
    """A ring, whose length is a power of two above the tenure."""
    last_flipped_at: NDArray[np.int64]

    def descend(self, run: Run) -> None:
        self.allowed.become(run.everyone())
        reference = run.reference()
        step = stale_steps = 0
        while stale_steps < self.stagnation:
            aspires = run.evaluate_neighbours() < reference
            if run.over():
                return
            element = run.move_to_best(run.everyone() if aspires else self.allowed)
            if element < 0:
                return  # With n no larger than the tenure, every flip can be tabu.
            self._forbid(element, step)
            step += 1
            stale_steps = 0 if aspires else stale_steps + 1
            reference = min(reference, run.utility())

    def _forbid(self, element: int, step: int) -> None:
        ring = len(self.recent_flips) - 1
        self.recent_flips[step & ring] = element
        self.last_flipped_at[element] = step
        self.allowed.discard(element)
        expired_step = step - self.tenure
        if expired_step >= 0:
            expired = int(self.recent_flips[expired_step & ring])
            # Aspiration may have flipped it again since.
            if self.last_flipped_at[expired] == expired_step:
                self.allowed.add(expired)


@dataclass(frozen=True)
class TabuSearch(Descent):
    tenure: int = 5
    """The last this many flips may not be undone, unless that beats the reference."""
    stagnation: int = 10
    """Give up after this many steps in a row that don't beat the reference."""

    def __post_init__(self) -> None:
        require_count(self, "tenure", least=0, most=_LONGEST_TENURE)
        require_count(self, "stagnation", least=1)

    @property
    def scans(self) -> bool:
        return True

    def descent(self, n: int) -> _Tabu:
        recent_flips = np.zeros(1 << self.tenure.bit_length(), np.uint32)
        return _Tabu(
            self.tenure, self.stagnation, all_elements(n), recent_flips, np.zeros(n, np.int64)
        )
