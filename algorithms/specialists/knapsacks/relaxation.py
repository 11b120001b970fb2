"""The knapsacks' linear programme, by a dual simplex that flips bounds in its ratio test."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, compiled
from algorithms.specialists.knapsacks.packing import Packing

_TOLERANCE = 1e-9
_MOST_PIVOTS_PER_ROW = 50
"""Ends a cycle. Any prices give a true bound, so stopping early costs only quality."""


@compiled
class Relaxation(NamedTuple):
    """A simplex tableau over the items, between 0 and 1, and then a slack for each knapsack."""

    units: NDArray[np.float64]
    """What each knapsack's row is divided by."""
    tableau: NDArray[np.float64]
    """A row per knapsack, and a last one of reduced profits."""
    basis: NDArray[np.int64]
    is_basic: NDArray[np.bool_]
    amounts: NDArray[np.float64]
    prices: NDArray[np.float64]
    """Of a unit of room in each knapsack."""

    def solve(self, run: Run, packing: Packing) -> None:
        n, m = len(packing.chosen), len(self.basis)
        self._take_everything(packing)
        for _ in range(_MOST_PIVOTS_PER_ROW * m):
            row = self._worst_row(n)
            if row < 0 or run.over():
                break
            entering = self._mend(row, packing)
            if entering < 0:
                break
            self._pivot(row, entering)
            run.spend(1 + n * m // 4096)
        for row in range(m):
            self.prices[row] = max(0.0, -self.tableau[m, n + row]) / self.units[row]

    def reduced_profit(self, item: int) -> float:
        return self.tableau[len(self.basis), item]

    def highest_profit(self, packing: Packing) -> int:
        """The Lagrangian bound at these prices, from the instance's own numbers."""
        bound, total = 0.0, 0
        for row in range(len(self.prices)):
            bound += self.prices[row] * packing.capacities[row]
        for item in range(len(packing.chosen)):
            if packing.useful[item]:
                bound += max(0.0, packing.profits[item] - packing.cost(item, self.prices))
                total += packing.profits[item]
        rounding = 1e-15 * len(self.amounts) * (bound + total)
        return total if bound + rounding >= total else math.floor(bound + rounding)

    def _take_everything(self, packing: Packing) -> None:
        """Start with all useful items. At prices of zero that is optimal, if overfull."""
        n, m = len(packing.chosen), len(self.basis)
        self.tableau.fill(0.0)
        for row in range(m):
            self.basis[row] = n + row
            self.is_basic[n + row] = True
            self.tableau[row, n + row] = 1.0
            self.amounts[n + row] = packing.capacities[row] / self.units[row]
        for item in range(n):
            self.is_basic[item] = False
            self.amounts[item] = 0.0
            if packing.useful[item]:
                self.tableau[m, item] = packing.profits[item]
                for row in range(m):
                    self.tableau[row, item] = packing.weights[item, row] / self.units[row]
                self._shift(item, 1.0)

    def _excess(self, row: int, n: int) -> float:
        """How far the row's variable is above its range, or below it if negative."""
        amount = self.amounts[self.basis[row]]
        return amount - 1 if amount > 1 and self.basis[row] < n else min(amount, 0.0)

    def _worst_row(self, n: int) -> int:
        """The row to leave the basis, by the steepest edge, or -1 at the optimum."""
        worst, steepest = -1, 0.0
        for row in range(len(self.basis)):
            excess = self._excess(row, n)
            if abs(excess) > _TOLERANCE:
                norm = 0.0
                for column in range(n, len(self.amounts)):
                    norm += self.tableau[row, column] * self.tableau[row, column]
                if excess * excess > steepest * norm:
                    worst, steepest = row, excess * excess / norm
        return worst

    def _mend(self, row: int, packing: Packing) -> int:
        """Bring the row into range by the cheapest variables, and return the last of them."""
        n, ranking = len(packing.chosen), packing.ranking
        excess = self._excess(row, n)
        sign = 1.0 if excess > 0 else -1.0
        ranking.clear()
        for column in range(len(self.amounts)):
            relief = sign * self.tableau[row, column] * (1 - 2 * self.amounts[column])
            if relief > _TOLERANCE and not self.is_basic[column]:
                ranking.add(column, abs(self.reduced_profit(column)) / relief)
        ranking.arrange()
        while ranking.size():
            column = ranking.pop()
            needed = excess / self.tableau[row, column]
            if column >= n or abs(needed) <= 1 + _TOLERANCE:
                self._shift(column, needed)
                return column
            whole = 1 - 2 * self.amounts[column]
            excess -= whole * self.tableau[row, column]
            self._shift(column, whole)
        return -1

    def _shift(self, column: int, change: float) -> None:
        self.amounts[column] += change
        for row in range(len(self.basis)):
            self.amounts[self.basis[row]] -= change * self.tableau[row, column]

    def _pivot(self, row: int, entering: int) -> None:
        leaving = self.basis[row]
        self.amounts[leaving] = 1.0 if self.amounts[leaving] > 0.5 else 0.0
        self.is_basic[leaving], self.is_basic[entering] = False, True
        self.basis[row] = entering
        pivot = self.tableau[row, entering]
        for column in range(len(self.amounts)):
            self.tableau[row, column] /= pivot
        for other in range(len(self.tableau)):
            factor = self.tableau[other, entering]
            if other != row and factor != 0:
                for column in range(len(self.amounts)):
                    self.tableau[other, column] -= factor * self.tableau[row, column]


def new_relaxation(packing: Packing) -> Relaxation:
    n, m = packing.weights.shape
    return Relaxation(
        units=packing.weights[packing.useful].max(axis=0, initial=1).astype(np.float64),
        tableau=np.zeros((m + 1, n + m)),
        basis=np.zeros(m, np.int64),
        is_basic=np.zeros(n + m, np.bool_),
        amounts=np.zeros(n + m),
        prices=np.zeros(m),
    )
