"""Two equivalent ways to move to a probed neighbour if it is no worse. Each returns 1 if it did.

On a plateau about half of the neighbours are accepted, which no branch predictor can guess. A
kernel whose flip costs less than a wrong guess offers `flip_if(subset, element, mask)`, where the
mask is all ones or zero. It is called only right after a probe of the same element.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

from problems.kernels.compiled import compiled
from problems.kernels.words import mask_of

if TYPE_CHECKING:
    from algorithms.run.run import Run


@compiled
class ByBranch(NamedTuple):
    def move_if_no_worse(self, run: "Run", element: int, utility: float) -> int:
        if utility > run.utility():
            run.state.rejections += 1
            return 0
        run.record(utility, element)
        run.move(element, utility)
        return 1


@compiled
class ByMask(NamedTuple):
    def move_if_no_worse(self, run: "Run", element: int, utility: float) -> int:
        run.record(utility, element)
        accepted = mask_of(utility <= run.utility())
        run.kernel.flip_if(run.subset, element, accepted)
        run.follow_flip(element, accepted)
        run.state.utility = min(run.utility(), utility)
        run.state.rejections = (run.state.rejections + 1) & ~accepted
        return -accepted


def new_acceptance(kernel: Any) -> ByBranch | ByMask:
    return ByMask() if hasattr(kernel, "flip_if") else ByBranch()
