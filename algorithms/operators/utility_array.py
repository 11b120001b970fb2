"""Arrays of utilities, for a searcher that is made before the utility's type is known."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, compiled


def room_for_utilities(count: int) -> NDArray[np.int64]:
    """An array for utilities of either type. Use it as `room.view(utility_type(run))`.

    Floats would round whole utilities beyond 2^53.
    """
    return np.zeros(count, np.int64)


@compiled
def utility_type(run: Run) -> np.dtype[Any]:
    return run.ledger.best.trace_utility.dtype
