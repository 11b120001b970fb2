"""Puts a `Run` together from the parts that suit a kernel, and readies it for a seed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from algorithms.run.best_so_far import new_best_so_far
from algorithms.run.bounded_run import BoundedRun, new_bounds
from algorithms.run.climber import new_climber
from algorithms.run.ledger import Ledger, new_ledger
from algorithms.run.lookahead import Lookahead, NoLookahead
from algorithms.run.neighbourhood import new_neighbourhood
from algorithms.run.random_stream import new_random_stream
from algorithms.run.run import WORD_BITS, Run
from algorithms.run.swap_climber import new_swap_climber
from problems.constraints import Constraints
from problems.constraints.space import OverFreeElements, Space, space_of
from problems.kernels.compiled import Scalars, compiled, is_compilable
from problems.kernels.lanes import lane_array
from problems.kernels.reloading import Reloading


def new_run(
    kernel: Any,
    n: int,
    utility_type: DTypeLike,
    budget: int,
    target: float | None,
    keeps_references: bool,
    space: Space | None = None,
    prefetch: Callable[..., None] | None = None,
    ceiling: float = 0,
    ledger: type[Ledger] = Ledger,
) -> Any:
    """A `Run`, or a `BoundedRun`. The kernel and n are those of the space's free elements."""
    space = space or space_of(Constraints(), n)
    padded_subset = lane_array(n, np.bool_, WORD_BITS)
    zero = np.zeros(1, utility_type).item()
    best = new_best_so_far(n, utility_type, counts_moves=isinstance(kernel, Reloading))
    return (BoundedRun if space.is_bounded else Run)(
        kernel=kernel,
        subset=padded_subset[:n],
        padded_subset=padded_subset,
        random=new_random_stream(),
        ledger=new_ledger(ledger, best, budget, target, _poll_interval(kernel), ceiling),
        neighbourhood=new_neighbourhood(kernel, n, utility_type, may_scan=not space.is_bounded),
        climber=new_swap_climber() if space.is_bounded else new_climber(kernel, n),
        order=np.zeros(n, np.uint32),
        start=np.zeros(0, np.bool_) if space.start is None else space.start,
        lookahead=NoLookahead() if prefetch is None else Lookahead(prefetch, space),
        state=Scalars(
            utility=zero,
            keeps_references=keeps_references,
            resolution=float(isinstance(zero, int)),  # The smallest possible step of U.
        ),
        bounds=new_bounds(space, utility_type) if space.is_bounded else None,
    )


def _poll_interval(kernel: Any) -> int:
    """How many evaluations or moves a stop can wait for."""
    if not is_compilable(kernel):
        return 1
    if isinstance(kernel, Reloading):
        return 64
    if isinstance(kernel, OverFreeElements):
        return _poll_interval(kernel.kernel)
    # Only fast kernels have these methods.
    return 512 if hasattr(kernel, "scan") or hasattr(kernel, "flip_if") else 1


@compiled
def reset(run: Run, key: int) -> None:
    run.random.start(key)
    run.ledger.reset()
    run.climber.reset()
    for element in range(len(run.order)):
        run.order[element] = element
