"""A quadratic form, with every flip's effect kept up to date."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.quadratic_form import QuadraticForm
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.lanes import lane_array, narrowest
from problems.kernels.words import item_at, membership
from problems.problem import Subset


@compiled
class FlipGains(NamedTuple):
    linear: NDArray[np.int64]
    starts: NDArray[np.int64]
    neighbours: NDArray[np.uint32]
    couplings: NDArray[Any]
    offsets: NDArray[Any]
    """What flipping each bit adds to U."""
    tries_before_scan: int
    state: Scalars

    def load(self, subset: Subset) -> None:
        twice = 0
        for bit in range(len(subset)):
            field = item_at(self.linear, bit)
            for arc in range(item_at(self.starts, bit), item_at(self.starts, bit + 1)):
                other = item_at(self.neighbours, arc)
                field += item_at(self.couplings, arc) * membership(subset, other)
            self.offsets[bit] = field * (1 - 2 * membership(subset, bit))
            twice += (field + item_at(self.linear, bit)) * membership(subset, bit)
        self.state.utility = twice >> 1

    def utility(self, subset: Subset) -> int:
        return self.state.utility

    def scan(self, subset: Subset) -> int:
        return self.state.utility

    def probe(self, subset: Subset, bit: int) -> int:
        return self.state.utility + item_at(self.offsets, bit)

    def flip(self, subset: Subset, bit: int) -> None:
        change, side = item_at(self.offsets, bit), membership(subset, bit)
        self.state.utility += change
        self.offsets[bit] = -change
        for arc in range(item_at(self.starts, bit), item_at(self.starts, bit + 1)):
            other = item_at(self.neighbours, arc)
            apart = -(side ^ membership(subset, other))  # All ones negates the coupling.
            self.offsets[other] += (item_at(self.couplings, arc) ^ apart) - apart


class FlipGainKernels:
    """Makes kernels for one form, which share its couplings in the narrowest type that will do."""

    def __init__(self, form: QuadraticForm) -> None:
        self._form = form
        sums = np.concatenate([[0], np.abs(form.couplings).cumsum()])
        largest = int((np.abs(form.linear) + np.diff(sums[form.starts])).max())
        self._couplings = form.couplings.astype(
            narrowest(2 * largest, np.int16, np.int32, np.int64)
        )

    def new(self) -> FlipGains:
        form = self._form
        return FlipGains(
            linear=read_only(form.linear),
            starts=read_only(form.starts),
            neighbours=read_only(form.neighbours),
            couplings=read_only(self._couplings),
            offsets=lane_array(form.n, self._couplings.dtype),
            tries_before_scan=8 + form.n // 64,
            state=Scalars(utility=0),
        )
