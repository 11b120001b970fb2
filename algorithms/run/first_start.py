"""Where a run begins: at random, or at a subset that the user gave."""

from typing import NamedTuple

from algorithms.operators.subsets import copy_subset
from problems.kernels.compiled import compiled
from problems.problem import Subset


@compiled
class RandomStart(NamedTuple):
    def is_given(self) -> bool:
        return False

    def replace(self, drawn: Subset, evaluations: int) -> None:
        pass


@compiled
class GivenStart(NamedTuple):
    start: Subset

    def is_given(self) -> bool:
        return True

    def replace(self, drawn: Subset, evaluations: int) -> None:
        if evaluations == 0:
            copy_subset(self.start, drawn)
