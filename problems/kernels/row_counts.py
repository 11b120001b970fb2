"""The cost of some columns, and how far they are from covering each row once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.set_system import SetSystem
from problems.feasibility.row_prices import Charges
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.lanes import BLOCK, get_lanes, lane_array, narrowest, set_lanes, where
from problems.problem import Subset


@compiled
class RowCounts(NamedTuple):
    """The kernel of set partitioning, which counts each row's chosen columns.

    A partition covers each row once, so its cost is all prices plus its reduced costs.
    """

    costs: NDArray[np.int64]
    starts: NDArray[np.int64]
    rows: NDArray[np.uint32]
    row_starts: NDArray[np.int64]
    columns: NDArray[np.uint32]
    all_prices: int
    penalty: int
    surcharge: int
    counts: NDArray[np.int32]
    coverers: NDArray[np.uint32]
    """For each row, the XOR of its chosen columns: the only one, where there is just one."""
    cost_changes: NDArray[Any]
    fault_changes: NDArray[Any]
    offsets: NDArray[Any]
    tries_before_scan: int
    state: Scalars

    def load(self, subset: Subset) -> None:
        for row in range(len(self.counts)):
            self.counts[row] = 0
            self.coverers[row] = 0
        self.state.cost = self.all_prices
        for column in range(len(subset)):
            self.cost_changes[column] = (
                -self.costs[column] if subset[column] else self.costs[column]
            )
            if subset[column]:
                self.state.cost += int(self.costs[column])
                for entry in range(self.starts[column], self.starts[column + 1]):
                    self.counts[self.rows[entry]] += 1
                    self.coverers[self.rows[entry]] ^= column
        self.state.faults = 0
        for row in range(len(self.counts)):
            self.state.faults += abs(int(self.counts[row]) - 1)
        for column in range(len(subset)):
            change = 0
            for entry in range(self.starts[column], self.starts[column + 1]):
                has_others = self.counts[self.rows[entry]] > int(subset[column])
                change += 1 if has_others else -1
            self.fault_changes[column] = -change if subset[column] else change

    def utility(self, subset: Subset) -> int:
        return self._charged(self.state.cost, self.state.faults)

    def probe(self, subset: Subset, column: int) -> int:
        cost = self.state.cost + int(self.cost_changes[column])
        return self._charged(cost, self.state.faults + int(self.fault_changes[column]))

    def flip(self, subset: Subset, column: int) -> None:
        change = int(self.fault_changes[column])
        growth = -1 if subset[column] else 1
        for entry in range(self.starts[column], self.starts[column + 1]):
            row = self.rows[entry]
            # What the other columns do for the row decides whose scores move.
            others = self.counts[row] - int(subset[column])
            if others == 0:
                for position in range(self.row_starts[row], self.row_starts[row + 1]):
                    self.fault_changes[self.columns[position]] += 2 * growth
            elif others == 1:
                other = self.coverers[row] ^ (column if subset[column] else 0)
                self.fault_changes[other] -= 2 * growth
            self.counts[row] += growth
            self.coverers[row] ^= column
        self.state.faults += change
        self.state.cost += int(self.cost_changes[column])
        self.fault_changes[column] = -change
        self.cost_changes[column] = -self.cost_changes[column]

    def scan(self, subset: Subset) -> int:
        for start in range(0, len(self.offsets), BLOCK):
            changes = get_lanes(self.fault_changes, start, BLOCK)
            offsets = get_lanes(self.cost_changes, start, BLOCK) + changes * self.penalty
            is_feasible = changes == -self.state.faults
            set_lanes(self.offsets, start, where(is_feasible, offsets - self.surcharge, offsets))
        return self.state.cost + self.surcharge + self.penalty * self.state.faults

    def _charged(self, cost: int, faults: int) -> int:
        return cost + (self.surcharge + self.penalty * faults if faults else 0)


class RowCountKernels:
    """Makes kernels for one instance, which share its transpose."""

    def __init__(self, sets: SetSystem, charges: Charges) -> None:
        self._sets = sets
        self._charges = charges
        self._by_row = sets.by_row()

    def new(self) -> RowCounts:
        sets, charges = self._sets, self._charges
        largest = int(np.abs(charges.reduced_costs).max()) + charges.per_fault * sets.row_count
        dtype = narrowest(largest + charges.surcharge, np.int32, np.int64)
        return RowCounts(
            costs=read_only(charges.reduced_costs),
            starts=read_only(sets.starts),
            rows=read_only(sets.rows),
            row_starts=read_only(self._by_row[0]),
            columns=read_only(self._by_row[1]),
            all_prices=int(charges.prices.sum()),
            penalty=charges.per_fault,
            surcharge=charges.surcharge,
            counts=np.zeros(sets.row_count, np.int32),
            coverers=np.zeros(sets.row_count, np.uint32),
            cost_changes=lane_array(sets.n, dtype),
            fault_changes=lane_array(sets.n, dtype),
            offsets=lane_array(sets.n, dtype),
            tries_before_scan=8 + sets.n // 16,
            state=Scalars(cost=0, faults=0),
        )
