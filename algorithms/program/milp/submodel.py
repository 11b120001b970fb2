"""A 0/1 program with some variables fixed, and its linear relaxation, as HiGHS solves them."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.program.milp.rounding import Bits, cover_cuts, rounded_outwards
from problems._highs import highs_library
from problems.data.rules import NO_LIMIT, Integers, Reals, Rules

_LARGEST_COST = 10**9
_WIDE, _MANY_ENTRIES = 4, 50_000
"""With so many columns per row, and entries, presolve takes seconds and ignores the limit."""
LEAN = {
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}
"""A short search gains more by nodes than by cuts, strong branching and searches of its own."""


class Result(NamedTuple):
    has_answer: bool
    is_complete: bool
    """The last answer is optimal, or there is none."""
    bound: float


class Relaxation(NamedTuple):
    values: Reals
    reduced_costs: Reals
    """Without their signs."""
    bound: float


class Submodel:
    """Deadlines are on `time.monotonic()`. Values and bounds are those of the whole program."""

    def __init__(self, costs: Integers, rows: Rules, values: Bits, free: Bits) -> None:
        blocked = _blocked(rows, values, free)
        self._values, self._free = values, free = values & ~blocked, free & ~blocked
        self._rows = _breakable(rows.left_open(values & ~free, free))
        self._fixed_cost = int(costs @ (values & ~free))
        self._unit = max(1.0, abs(costs).max() / _LARGEST_COST)
        self._highs = highs = highs_library()._Highs()
        self._set(output_flag=False, threads=1, mip_rel_gap=0.0)
        self._columns = np.arange(count := self._rows.n)
        highs.addVars(count, np.zeros(count), np.ones(count))
        highs.changeColsCost(count, self._columns, costs[free] / self._unit)
        self._add(rounded_outwards(self._rows))

    def solve(
        self, deadline: Callable[[float], float], offer: Callable[[Bits], None], **options: Any
    ) -> Result:
        """Search, from the values if they are feasible, and offer each answer as it is found.

        `deadline` is asked again and again, with the bound so far.
        """
        highs, rows, start = self._highs, self._rows, self._values[self._free]
        has_answer, bound = not rows.violation(start), -math.inf
        if not rows.n:
            if has_answer:
                offer(self._values)
            return Result(has_answer, True, self._fixed_cost)

        def take(solution: Any) -> Bits:
            nonlocal has_answer, start
            if not rows.violation(chosen := np.asarray(solution) > 0.5):
                has_answer, start = True, chosen
                offer(self._whole(chosen))
            return chosen

        def on_event(kind: int, _message: str, report: Any, *_: Any) -> None:
            if kind == int(events.kCallbackMipImprovingSolution):
                found = report.mip_solution  # Before SciPy 1.17, it is a bare pointer.
                take(found.to_array(rows.n) if hasattr(found, "to_array") else found)
            else:
                self._limit(deadline(self._in_full(report.mip_dual_bound)), began)

        events = highs_library().cb
        highs.changeColsIntegrality(rows.n, self._columns, np.ones(rows.n, np.uint8))
        is_wide = len(rows.values) >= _MANY_ENTRIES and rows.n >= _WIDE * len(rows)
        self._set(presolve="off" if is_wide else "choose", **options)
        highs.setCallback(on_event, None)
        highs.startCallback(events.kCallbackMipImprovingSolution)
        highs.startCallback(events.kCallbackMipInterrupt)
        while (began := time.monotonic()) < deadline(bound):
            if has_answer:
                self._start_from(start)
            self._limit(deadline(bound), began)
            highs.run()
            status = highs.getModelStatus().name
            if not (solution := highs.getSolution()).value_valid or status == "kInfeasible":
                return Result(has_answer, status == "kInfeasible" and not has_answer, bound)
            bound = max(bound, self._in_full(highs.getInfo().mip_dual_bound))
            if not rows.violation(chosen := take(solution.col_value)):
                return Result(True, status == "kOptimal", bound)
            self._add(cover_cuts(rows, chosen))
        return Result(has_answer, False, bound)

    def relax(self, deadline: float, ones: Bits, free: Bits) -> Relaxation | None:
        """The optimum with fractions and more variables fixed, if there is one and time for it.

        Each call goes on from the basis of the last.
        """
        highs, own = self._highs, self._free
        limits = ones[own].astype(float), (ones | free)[own].astype(float)
        highs.changeColsBounds(self._rows.n, self._columns, *limits)
        # For a linear program, the limit is on all calls together.
        self._limit(deadline + highs.getRunTime(), time.monotonic())
        highs.run()
        if highs.getModelStatus().name != "kOptimal":
            return None
        solution, reduced_costs = highs.getSolution(), np.zeros(len(own))
        reduced_costs[own] = np.abs(solution.col_dual) * self._unit
        values = self._whole(np.asarray(solution.col_value))
        return Relaxation(values, reduced_costs, self._in_full(highs.getObjectiveValue()))

    def _whole(self, own: NDArray[Any]) -> NDArray[Any]:
        values = self._values.astype(own.dtype)
        values[self._free] = own
        return values

    def _in_full(self, cost: float) -> float:
        return cost * self._unit + self._fixed_cost

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)  # An older HiGHS ignores what it lacks.

    def _limit(self, deadline: float, began: float) -> None:
        self._set(time_limit=max(deadline - began, 0.0))

    def _start_from(self, values: Bits) -> None:
        solution = highs_library().HighsSolution()
        solution.col_value = values.astype(float)
        self._highs.setSolution(solution)

    def _add(self, rows: Rules) -> None:
        lower = np.where(rows.lower == -NO_LIMIT, -math.inf, rows.lower)
        upper = np.where(rows.upper == NO_LIMIT, math.inf, rows.upper)
        entries = len(rows.values), rows.starts[:-1], rows.columns, rows.values.astype(float)
        self._highs.addRows(len(rows), lower, upper, *entries)


def _blocked(rows: Rules, values: Bits, free: Bits) -> Bits:
    """The free variables for which some row has no room."""
    room = rows.upper - rows.sums(values & ~free) - rows.extreme_sums(free)[0]
    too_large = rows.values > room.clip(0)[rows.row_of_entry]
    return free & (np.bincount(rows.columns[too_large], minlength=len(free)) > 0)


def _breakable(rows: Rules) -> Rules:
    """The rows without the limits that every subset keeps."""
    least, most = rows.extreme_sums(np.ones(rows.n, np.bool_))
    lower = np.where(least < rows.lower, rows.lower, -NO_LIMIT)
    upper = np.where(most > rows.upper, rows.upper, NO_LIMIT)
    return replace(rows, lower=lower, upper=upper).only((lower > -NO_LIMIT) | (upper < NO_LIMIT))
