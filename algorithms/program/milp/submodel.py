"""A 0/1 program with some variables fixed, as SciPy's HiGHS solves it without error.

HiGHS's tolerances would hide whole units of a large coefficient. So it gets such a row divided and
rounded outwards, which loses no answer, and a cut for each answer that breaks the true row.
"""

import math
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog, milp
from scipy.sparse import csr_array, vstack

Bits = NDArray[np.bool_]
Reals = NDArray[np.float64]
_NO_LIMIT = 2**62
_COARSE = 10**6
_ROUNDED_TO = 10**5
_LARGEST_COST = 10**9
_WIDE, _MANY_ENTRIES = 4, 50_000
"""With so many columns per row, and entries, presolve takes seconds and ignores the limit."""
_LEAN = {
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}
"""A short search gains more by nodes than by cuts, strong branching and searches of its own."""


class Rows(NamedTuple):
    """In int64, with `_NO_LIMIT` for a missing limit."""

    matrix: Any
    lower: NDArray[np.int64]
    upper: NDArray[np.int64]

    def broken_by(self, values: Bits) -> NDArray[np.int64]:
        sums = self.matrix @ values.astype(np.int64)
        return np.flatnonzero((sums < self.lower) | (sums > self.upper))

    def blocked(self, values: Bits, free: Bits) -> Bits:
        """The free variables for which some row has no room."""
        fixed, matrix = self.matrix @ (values & ~free).astype(np.int64), self.matrix
        room = self.upper - fixed - matrix.minimum(0) @ free.astype(np.int64)
        too_large = matrix.data > room.clip(0).repeat(np.diff(matrix.indptr))
        return free & (np.bincount(matrix.indices[too_large], minlength=len(free)) > 0)

    def left_open(self, values: Bits, free: Bits) -> "Rows":
        """The rows on the free variables, without the limits that these cannot break."""
        fixed, matrix = self.matrix @ (values & ~free).astype(np.int64), self.matrix[:, free]
        total, spread = matrix.sum(axis=1), abs(matrix).sum(axis=1)
        lower, upper = self.lower - fixed, self.upper - fixed
        lower[lower <= (total - spread) // 2] = -_NO_LIMIT
        upper[upper >= (total + spread) // 2] = _NO_LIMIT
        is_open = (lower != -_NO_LIMIT) | (upper != _NO_LIMIT)
        return Rows(matrix[is_open], lower[is_open], upper[is_open])

    def sides(self, row: int) -> list["_AtLeast"]:
        span = slice(*self.matrix.indptr[row : row + 2])
        columns, values = self.matrix.indices[span], self.matrix.data[span]
        sides = []
        for signed, least in ((values, self.lower[row]), (-values, -self.upper[row])):
            if (degree := int(least - signed[signed < 0].sum())) > 0:
                sides.append(_AtLeast(columns, signed > 0, abs(signed).clip(max=degree), degree))
        return sides

    def plus(self, sides: list["_AtLeast"]) -> "Rows":
        if not sides:
            return self
        values = [np.where(side.wanted, side.weights, -side.weights) for side in sides]
        lower = [side.degree - side.weights[~side.wanted].sum() for side in sides]
        starts = np.cumsum([0, *map(len, values)])
        entries = np.concatenate(values), np.concatenate([side.columns for side in sides]), starts
        matrix = vstack(
            [self.matrix, csr_array(entries, (len(sides), self.matrix.shape[1]))], "csr"
        )
        upper = np.append(self.upper, [_NO_LIMIT] * len(sides))
        return Rows(matrix, np.append(self.lower, lower), upper)

    def relaxed(self) -> "Rows":
        """Rows with small coefficients, which every answer to these keeps."""
        owners = np.arange(len(self.lower)).repeat(np.diff(self.matrix.indptr))
        coarse = np.unique(owners[abs(self.matrix.data) > _COARSE])
        is_fine = ~np.isin(np.arange(len(self.lower)), coarse)
        sides = [side.divided() for row in coarse for side in self.sides(row)]
        return Rows(*(part[is_fine] for part in self)).plus(sides)

    def in_floats(self) -> tuple[Any, Reals, Reals]:
        lower = np.where(self.lower == -_NO_LIMIT, -math.inf, self.lower)
        upper = np.where(self.upper == _NO_LIMIT, math.inf, self.upper)
        # Some releases of SciPy take only 32-bit indices.
        indices, starts = self.matrix.indices.astype(np.int32), self.matrix.indptr.astype(np.int32)
        matrix = csr_array((self.matrix.data.astype(float), indices, starts), self.matrix.shape)
        return matrix, lower, upper


class _AtLeast(NamedTuple):
    """The variables that have their wanted values must weigh `degree` or more."""

    columns: NDArray[np.int64]
    wanted: Bits
    weights: NDArray[np.int64]
    degree: int

    def divided(self) -> "_AtLeast":
        divisor = -(-int(self.weights.max()) // _ROUNDED_TO)
        return self._replace(weights=-(-self.weights // divisor), degree=-(-self.degree // divisor))

    def cuts(self, values: Bits) -> list["_AtLeast"]:
        """An extended cover inequality that the values break, if they break this one."""
        is_met = values[self.columns] == self.wanted
        if (lack := self.degree - self.weights[is_met].sum()) <= 0:
            return []
        missed = np.flatnonzero(~is_met)[np.argsort(self.weights[~is_met], kind="stable")]
        cover = missed[self.weights[missed].cumsum() >= lack]
        is_in = self.weights >= self.weights[cover].max(initial=0)
        is_in[cover] = True
        ones = np.ones(is_in.sum(), np.int64)
        return [_AtLeast(self.columns[is_in], self.wanted[is_in], ones, len(ones) - len(cover) + 1)]


class Result(NamedTuple):
    values: Bits | None
    """Of all variables. They keep the true rows."""
    is_complete: bool
    """The values are optimal, or there are none."""
    bound: float


class Relaxation(NamedTuple):
    values: Reals
    reduced_costs: Reals
    """Without their signs."""
    bound: float


class Submodel:
    def __init__(self, costs: NDArray[np.int64], rows: Rows, values: Bits, free: Bits) -> None:
        blocked = rows.blocked(values, free)
        self._values, self._free = values, free = values & ~blocked, free & ~blocked
        self._true = rows.left_open(values, free)
        self._relaxed = self._true.relaxed()
        self._fixed_cost = int(costs @ (values & ~free))
        self._unit = max(1.0, abs(costs).max() / _LARGEST_COST)
        self._costs = costs[free] / self._unit

    def solve(self, deadline: float, seed: int, folder: Path, is_lean: bool) -> Result:
        """Search up to a deadline on `time.monotonic()`, from the values if they are feasible."""
        start, bound = self._values[self._free], -math.inf
        is_feasible = not self._true.broken_by(start).size
        if not self._free.any():
            return Result(self._values if is_feasible else None, True, self._fixed_cost)
        # SciPy hands the options that it does not know to HiGHS, or drops them, with a warning.
        options: dict[str, Any] = {"mip_rel_gap": 0.0, "threads": 1, "random_seed": seed}
        options |= _LEAN if is_lean else {}
        matrix = self._relaxed.matrix
        options["presolve"] = matrix.nnz < _MANY_ENTRIES or len(start) < _WIDE * matrix.shape[0]
        if is_feasible:
            options["read_solution_file"] = _solution_file(start, folder)
        while (seconds := deadline - time.monotonic()) > 0:
            found = milp(
                self._costs,
                integrality=1,
                bounds=(0, 1),
                constraints=self._relaxed.in_floats(),
                options=options | {"time_limit": seconds},
            )
            if found.x is None:
                # A model that HiGHS refuses has the same status as an infeasible one.
                is_refuted = found.status == 2 and "infeasible" in found.message
                return Result(None, is_refuted and not is_feasible, bound)
            bound = max(bound, found.mip_dual_bound * self._unit + self._fixed_cost)
            chosen, values = found.x > 0.5, self._values.copy()
            if not (broken := self._true.broken_by(chosen)).size:
                values[self._free] = chosen
                return Result(values, found.status == 0, bound)
            sides = (side for row in broken for side in self._true.sides(row))
            self._relaxed = self._relaxed.plus([cut for each in sides for cut in each.cuts(chosen)])
        return Result(None, False, bound)

    def relax(self, deadline: float) -> Relaxation | None:
        """The optimum of the linear relaxation, if it has one that is found in time."""
        if not self._free.any() or (seconds := deadline - time.monotonic()) <= 0:
            return None
        matrix, lower, upper = self._relaxed.in_floats()
        is_equal = lower == upper
        above, below = np.isfinite(lower) & ~is_equal, np.isfinite(upper) & ~is_equal
        at_most = vstack([matrix[below], -matrix[above]]), np.append(upper[below], -lower[above])
        options = {"time_limit": seconds, "threads": 1}
        found = linprog(
            self._costs, *at_most, matrix[is_equal], upper[is_equal], (0, 1), options=options
        )
        if found.status != 0:
            return None
        values, reduced_costs = self._values.astype(float), np.zeros(len(self._values))
        values[self._free] = found.x
        reduced_costs[self._free] = abs(found.lower.marginals + found.upper.marginals) * self._unit
        return Relaxation(values, reduced_costs, found.fun * self._unit + self._fixed_cost)


def _solution_file(values: Bits, folder: Path) -> str:
    """Write a start in HiGHS's own layout, the only way in which `milp` can be given one."""
    head = "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective 0\n"
    lines = "".join(f"c{column} {value:d}\n" for column, value in enumerate(values.tolist()))
    (path := folder / "start.sol").write_text(f"{head}# Columns {len(values)}\n{lines}")
    return str(path)
