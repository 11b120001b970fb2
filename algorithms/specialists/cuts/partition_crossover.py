"""A subset that takes over the better parts of others: an optimal crossover on sparse forms."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from problems import QuadraticForm, Scalars, Subset, compiled, read_only
from problems.kernels.words import item_at, membership, toggle


@compiled
class PartitionCrossover(NamedTuple):
    subset: Subset
    donor: Subset
    linear: NDArray[np.int64]
    starts: NDArray[np.int64]
    neighbours: NDArray[np.uint32]
    couplings: NDArray[np.int64]
    pending: Subset
    cluster: NDArray[np.int64]
    state: Scalars

    def begin(self, run: Run, utility: int) -> None:
        """Start from `subset`, which the caller has written, and which has this U."""
        self.state.utility = utility
        self._offer(run)

    def absorb_donor(self, run: Run) -> None:
        """Flip each connected cluster of differences, unless that raises U.

        Then the same for the agreements, because the complement of a cut is the same cut.
        """
        for differing in (True, False):
            for element in range(len(self.subset)):
                self.pending[element] = (self.subset[element] != self.donor[element]) == differing
            for element in range(len(self.subset)):
                if self.pending[element] and not run.over():
                    self._try_cluster(run, element)
        self._offer(run)

    def _offer(self, run: Run) -> None:
        if self.state.utility < run.best_utility():
            run.place(self.subset, self.state.utility)

    def _try_cluster(self, run: Run, root: int) -> None:
        self.cluster[0], self.pending[root] = root, False
        rise, done, size = 0, 0, 1
        while done < size:
            element = self.cluster[done]
            field = self.linear[element]
            for arc in range(self.starts[element], self.starts[element + 1]):
                neighbour = item_at(self.neighbours, arc)
                field += item_at(self.couplings, arc) & -membership(self.subset, neighbour)
                self.cluster[size] = neighbour
                size += membership(self.pending, neighbour)
                self.pending[neighbour] = False
            rise += -field if self.subset[element] else field
            toggle(self.subset, element, -1)
            done += 1
        if rise <= 0:
            self.state.utility += rise
        else:
            for place in range(size):
                toggle(self.subset, self.cluster[place], -1)
        run.spend(size)


def new_crossover(form: QuadraticForm) -> PartitionCrossover:
    return PartitionCrossover(
        subset=np.zeros(form.n, np.bool_),
        donor=np.zeros(form.n, np.bool_),
        linear=read_only(form.linear),
        starts=read_only(form.starts),
        neighbours=read_only(form.neighbours),
        couplings=read_only(form.couplings),
        pending=np.zeros(form.n, np.bool_),
        cluster=np.zeros(form.n + 1, np.int64),
        state=Scalars(utility=0),
    )
