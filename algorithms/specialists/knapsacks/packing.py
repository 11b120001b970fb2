"""A choice of items, with its exact profit and the room that it leaves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.operators.subsets import fill_subset
from algorithms.specialists.knapsacks.ranking import Ranking, new_ranking
from problems import Items, Scalars, Subset, compiled, read_only


@compiled
class Packing(NamedTuple):
    profits: NDArray[np.int64]
    weights: NDArray[np.int64]
    """A row per item."""
    capacities: NDArray[np.int64]
    useful: Subset
    """The items that bring a profit, and fit on their own."""
    order: NDArray[np.int64]
    """Those items, as the last greedy packing took them up."""
    chosen: Subset
    slack: NDArray[np.int64]
    ranking: Ranking
    state: Scalars

    def empty(self) -> None:
        fill_subset(self.chosen, False)
        for knapsack in range(len(self.slack)):
            self.slack[knapsack] = self.capacities[knapsack]
        self.state.profit = 0

    def load(self, subset: Subset) -> None:
        for item in range(len(subset)):
            if self.chosen[item] != subset[item]:
                self.flip(item)

    def flip(self, item: int) -> None:
        sign = -1 if self.chosen[item] else 1
        self.chosen[item] = sign > 0
        self.state.profit += sign * self.profits[item]
        for knapsack in range(len(self.slack)):
            self.slack[knapsack] -= sign * self.weights[item, knapsack]

    def offer(self, run: Run) -> bool:
        """Tell the run of this packing if it is a new best."""
        if -self.state.profit >= run.best_utility() or self._is_overfull():
            return False
        run.place(self.chosen, -self.state.profit)
        return True

    def cost(self, item: int, prices: NDArray[np.float64]) -> float:
        cost = 0.0
        for knapsack in range(len(prices)):
            cost += prices[knapsack] * self.weights[item, knapsack]
        return cost

    def pack_greedily(self, run: Run, prices: NDArray[np.float64]) -> None:
        """Take what fits, in the order of profit per cost."""
        self.empty()
        self.offer(run)
        self.ranking.clear()
        for item in range(len(self.chosen)):
            if self.useful[item]:
                self.ranking.add(item, self.cost(item, prices) / self.profits[item])
        self.ranking.arrange()
        for place in range(len(self.order)):
            item = self.order[place] = self.ranking.pop()
            if self.fits(item):
                self.flip(item)
            run.spend(int(place % 64 == 63))
            if run.over():
                return
        self.offer(run)

    def _is_overfull(self) -> bool:
        least = 0
        for room in self.slack:
            least = min(least, room)
        return least < 0

    def fits(self, item: int) -> bool:
        shortage = 0
        for knapsack in range(len(self.slack)):
            shortage = max(shortage, self.weights[item, knapsack] - self.slack[knapsack])
        return shortage == 0


def new_packing(items: Items) -> Packing:
    knapsacks = len(items.capacities)
    useful = (items.profits > 0) & (items.weights <= items.capacities[:, None]).all(axis=0)
    return Packing(
        profits=read_only(items.profits),
        weights=read_only(items.weights.T),
        capacities=np.minimum(items.capacities, items.weights.sum(axis=1)),
        useful=useful,
        order=np.flatnonzero(useful),
        chosen=np.zeros(items.n, np.bool_),
        slack=np.zeros(knapsacks, np.int64),
        ranking=new_ranking(items.n + knapsacks),
        state=Scalars(profit=0),
    )
