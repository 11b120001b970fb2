"""Two ways to make a flip depend on a mask of all ones or zero.

On a plateau about half of the neighbours are accepted, which no branch predictor can guess. A
kernel whose flip costs less than a wrong guess offers `flip_if(subset, element, mask)`.
"""

from typing import Any, NamedTuple

from problems.kernels.compiled import compiled
from problems.kernels.words import toggle
from problems.problem import Subset


@compiled
class MaskedFlip(NamedTuple):
    def apply(self, kernel: Any, subset: Subset, element: int, mask: int) -> None:
        kernel.flip_if(subset, element, mask)
        toggle(subset, element, mask)


@compiled
class BranchingFlip(NamedTuple):
    def apply(self, kernel: Any, subset: Subset, element: int, mask: int) -> None:
        if mask:
            kernel.flip(subset, element)
            toggle(subset, element, -1)


def new_conditional_flip(kernel: Any) -> MaskedFlip | BranchingFlip:
    return MaskedFlip() if hasattr(kernel, "flip_if") else BranchingFlip()
