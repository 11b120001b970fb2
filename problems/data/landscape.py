"""The data of an NK landscape: tables of costs, each read by a few elements."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Landscape:
    """Tables of costs. Bit b of the place to read in `costs[t]` tells of `readers[t, b]`.

    There is a table for each element, and a table's readers are distinct.
    """

    readers: NDArray[np.int64]
    costs: NDArray[np.int64]

    @property
    def n(self) -> int:
        return len(self.readers)
