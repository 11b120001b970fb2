"""The row-weighting search on a core, after Gao, Yao, Weise and Li's RWLS."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.specialists.covering.core import Core
from algorithms.specialists.covering.reduced_instance import ReducedInstance
from algorithms.specialists.covering.scored_cover import ScoredCover, new_scored_cover
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.words import item_at

NO_COVER = 2**63 - 1
"""The cost to beat while no cover is known."""
FIRST_WEIGHT = 20
"""From a weight of 1, the first few increases would drown what the scores say."""
LONGEST_TENURE = 63
LONGEST_STAGNATION = 10**12


@compiled
class WeightingSearch(NamedTuple):
    """Adds and removes a core's columns, in search of ever cheaper covers.

    The run does not follow each move. It is only taken to the covers that are worth keeping.
    """

    cover: ScoredCover
    shielded: NDArray[np.int64]
    """A ring of the columns that were added last."""
    dirty: NDArray[np.uint32]
    """The columns that were flipped since the run was last moved."""
    is_dirty: NDArray[np.bool_]
    state: Scalars

    def weigh_evenly(self) -> None:
        for row in range(len(self.cover.weights)):
            self.cover.weights[row] = FIRST_WEIGHT

    def begin(self, kept: int) -> None:
        """Start with no column, once the core and the weights are set.

        The run will go to each better cover that costs at most `kept`, with the taken columns.
        """
        core, state = self.cover.core, self.state
        core.list_rows()
        self.cover.clear()
        state.kept, state.dirty, state.additions, state.run_is_near = kept, 0, 0, False
        for column in range(core.state.size):
            self.is_dirty[column] = False

    def adopt(self, run: Run) -> None:
        """Add the run's columns."""
        core = self.cover.core
        for column in range(core.state.size):
            if run.subset[core.original[column]] and not run.over():
                self.cover.add(column)
                self._count(run, column)

    def search(
        self, run: Run, instance: ReducedInstance, tenure: int, patience: int, stretch: int
    ) -> int:
        """Search, and return the cost of the last cover that the run went to, or else `kept`.

        It ends `patience` moves after its best cover, plus `stretch` times the moves that took.
        """
        cover = self.cover
        best, moves, last_move = NO_COVER, 0, NO_COVER
        while moves <= last_move and not run.over():
            if rarely(cover.state.uncovered == 0 and cover.state.cost < best):
                best, last_move = cover.state.cost, moves + patience + stretch * moves
                self._offer(run, instance)
                if best == 0:
                    break
            if cover.state.uncovered == 0 or cover.state.cost >= max(best - 1, 1):
                column = cover.remove_cheapest()
            else:
                row = item_at(cover.uncovered, run.random.below(cover.state.uncovered))
                cover.weigh_more(row)
                column = cover.best_for(row)
                self._shield(column, tenure)
                cover.add(column)
            self._count(run, column)
            moves += 1
        return self.state.kept

    def _shield(self, column: int, tenure: int) -> None:
        if tenure > 0:
            additions = self.state.additions
            if additions >= tenure:
                self.cover.unshield(self.shielded[(additions - tenure) & LONGEST_TENURE])
            self.shielded[additions & LONGEST_TENURE] = column
            self.state.additions += 1
            self.cover.shield(column)

    def _count(self, run: Run, column: int) -> None:
        self.dirty[self.state.dirty] = column
        self.state.dirty += int(not self.is_dirty[column])
        self.is_dirty[column] = True
        run.spend(1)

    def _offer(self, run: Run, instance: ReducedInstance) -> None:
        cost = instance.state.taken_cost + self.cover.state.cost
        if cost > self.state.kept:
            return
        if not self.state.run_is_near:
            self.state.run_is_near = True
            for element in range(len(run.subset)):
                if run.subset[element] != instance.taken[element]:
                    run.flip(element)
        for place in range(self.state.dirty):
            column = self.dirty[place]
            self.is_dirty[column] = False
            element = item_at(self.cover.core.original, column)
            if run.subset[element] != self.cover.chosen[column]:
                run.flip(element)
        self.state.dirty, self.state.kept = 0, cost
        run.step(cost)


def new_weighting_search(core: Core) -> WeightingSearch:
    n = len(core.costs)
    return WeightingSearch(
        new_scored_cover(core),
        shielded=np.zeros(LONGEST_TENURE + 1, np.int64),
        dirty=np.zeros(n + 1, np.uint32),
        is_dirty=np.zeros(n, np.bool_),
        state=Scalars(kept=0, dirty=0, additions=0, run_is_near=False),
    )
