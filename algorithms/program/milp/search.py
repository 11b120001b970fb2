"""The process of `milp`. It spends time on a `LinearModel` only while that pays.

python search.py MODEL.npz SEED SECONDS PATIENCE SECONDS_FROM_LAUNCH
"""

import math
import os
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any

if __name__ == "__main__":
    _LAUNCH = time.monotonic()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Idle threads would spin, and be charged for.
    sys.path.insert(0, str(Path(__file__).parents[3]))

import numpy as np
from scipy.sparse import csr_array

from algorithms.program.exact_solvers import LARGE, Printer, in_lowest_terms
from algorithms.program.milp.neighbourhoods import Neighbourhoods
from algorithms.program.milp.submodel import Bits, Relaxation, Result, Rows, Submodel

_FIRST_SECONDS, _FIRST_SHARE = 1.5, 0.15
_SHARE_FOR_A_STEP = 1 / 3
"""Of the first try's time, for one neighbourhood."""
_RESERVE, _RESERVED_SHARE = 0.15, 0.2
"""HiGHS overruns its limit, and what it returns after ours is lost. The lesser of these is kept."""
_OVERRUN = 1.5
"""A call may take this many times its time, and this many seconds more."""
_SMALL_GAP = 0.02
_SLOW_CLOSING = 0.8
"""If so much of the gap outlasts a longer try, no proof is in sight."""
_DIVING_SHARE = 0.05
"""Of the fractional variables, for each step of a dive to round up."""


class Search:
    """Holds the incumbent and the bound, and decides what HiGHS works on next."""

    def __init__(self, model: Any, seed: int, folder: Path) -> None:
        self._model, self._folder, self._random = model, folder, np.random.default_rng(seed)
        shape = len(model.lower), len(model.costs)
        matrix = csr_array((model.values, model.columns, model.starts), shape)
        self._rows = Rows(matrix, model.lower, model.upper)
        self._all, self._values = np.ones(shape[1], np.bool_), np.zeros(shape[1], np.bool_)
        self._cost: float = math.inf
        self._bound = -math.inf
        self._is_done, self._end = False, math.inf
        self._printer = Printer(model, model.is_exact and abs(model.costs).max() <= LARGE)

    def run(self, seconds: float, patience: float) -> None:
        self._end = time.monotonic() + seconds - min(_RESERVE, _RESERVED_SHARE * seconds)
        first = max(_FIRST_SECONDS, _FIRST_SHARE * seconds)
        self._take_start(first)
        start_cost = self._cost
        self._solve_whole(first)
        if not (patience and self._left()):
            return
        is_stronger = self._cost < start_cost or start_cost == math.inf or self._is_gap_small()
        relaxation = self._relax(self._left() / 2 if is_stronger else first * _SHARE_FOR_A_STEP)
        if relaxation and is_stronger and not self._is_gap_small():
            self._dive(relaxation, first * _SHARE_FOR_A_STEP)
        if self._cost == math.inf:
            self._solve_whole(self._left() * 2 / 3)
        patience *= 1 if is_stronger else 1 / 3
        neighbourhoods = Neighbourhoods(self._rows.matrix, relaxation, self._random)
        while self._left() and self._cost < math.inf:
            gap = self._cost - self._bound
            self._improve(neighbourhoods, first * _SHARE_FOR_A_STEP, patience * first)
            if not self._is_gap_small():
                return
            cost, first = self._cost, 2 * first
            self._solve_whole(max(first, self._left() / 2))
            if self._cost == cost and self._cost - self._bound > _SLOW_CLOSING * gap:
                return

    def _left(self) -> float:
        return 0.0 if self._is_done else max(self._end - time.monotonic(), 0.0)

    def _deadline(self, seconds: float) -> float:
        return time.monotonic() + min(seconds, self._left())

    @contextmanager
    def _watchdog(self, deadline: float) -> Iterator[None]:
        """End the process if HiGHS, which cannot be interrupted, runs far beyond the deadline."""
        timer = threading.Timer(_OVERRUN * (1 + deadline - time.monotonic()), os._exit, [0])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def _is_gap_small(self) -> bool:
        return self._cost < math.inf and self._cost - self._bound <= _SMALL_GAP * abs(self._cost)

    def _submodel(self, values: Bits, free: Bits) -> Submodel:
        return Submodel(self._model.costs, self._rows, values, free)

    def _solve(self, values: Bits, free: Bits, seconds: float, is_lean: bool = True) -> Result:
        """Search the free variables, and keep the answer unless it is worse."""
        deadline, seed = self._deadline(seconds), int(self._random.integers(2**31))
        with self._watchdog(deadline):
            result = self._submodel(values, free).solve(deadline, seed, self._folder, is_lean)
        if result.values is not None:
            cost = int(self._model.costs @ result.values)
            if cost < self._cost:
                self._printer.answer(result.values)
            if cost <= self._cost:
                self._values, self._cost = result.values, cost
        return result

    def _take_start(self, seconds: float) -> None:
        """Complete the start with the best values of the variables that are no elements."""
        if len(start := self._model.start):
            self._values[: len(start)] = start
            self._solve(self._values, np.arange(len(self._all)) >= len(start), seconds)

    def _solve_whole(self, seconds: float) -> None:
        if self._left():
            result = self._solve(self._values, self._all, seconds, is_lean=False)
            self._raise_bound(result.bound)
            self._is_done = result.is_complete
            # Values that were whole only within the tolerance may cost more than HiGHS thinks.
            is_optimal = result.is_complete and abs(self._cost - result.bound) < 1
            self._printer.end(is_optimal, result.is_complete and self._cost == math.inf)

    def _relax(self, seconds: float) -> Relaxation | None:
        deadline = self._deadline(seconds)
        if relaxation := self._submodel(self._values, self._all).relax(deadline):
            self._raise_bound(relaxation.bound)
        return relaxation

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self._printer.bound(bound)

    def _dive(self, relaxation: Relaxation, seconds: float) -> None:
        """Round up the largest fractions and relax again, and then let HiGHS settle the rest."""
        deadline = self._deadline(self._left() * 0.85 if self._cost == math.inf else seconds)
        levels, failures = [(~self._all, self._all)], 0
        while time.monotonic() < deadline and failures < 3:
            fractions = np.where(abs(relaxation.values - 0.5) < 0.499, relaxation.values, 0)
            ones, free = (each.copy() for each in levels[-1])
            if not fractions.any():
                levels.append((relaxation.values > 0.5, free & (relaxation.values < 0.5)))
                break
            # After a failure only the largest is rounded up, and after another it is rounded down.
            count = min(int(_DIVING_SHARE * (fractions > 0).sum()), (fractions > 0.6).sum())
            largest = np.argsort(-fractions, kind="stable")[: 1 if failures else max(count, 1)]
            ones[largest], free[largest] = failures < 2, False
            if deeper := self._submodel(ones, free).relax(deadline):
                levels.append((ones, free))
                relaxation, failures = deeper, 0
            else:
                failures += 1 if failures or count > 1 else 2
        for ones, free in levels[:0:-2]:
            result = self._solve(ones, free, seconds)
            if result.values is not None or not result.is_complete:
                return

    def _improve(self, neighbourhoods: Neighbourhoods, step: float, patience: float) -> None:
        """Search neighbourhoods until `patience` seconds bring nothing."""
        deadline = self._deadline(patience)
        while self._left() and (began := time.monotonic()) < deadline:
            cost = self._cost
            kind, free = neighbourhoods.choose(self._values, int(cost))
            result = self._solve(self._values, free, step)
            kind.record(time.monotonic() - began, self._cost < cost, result.is_complete)
            if self._cost < cost:
                deadline = self._deadline(patience)
            if self._cost - self._bound < 1:  # The whole model may now be quick to prove.
                return


def main(path: str, seed: str, seconds: str, patience: str, from_launch: str) -> None:
    # HiGHS prints some things even when it is told to be silent.
    sys.stdout = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    warnings.simplefilter("ignore")
    model = SimpleNamespace(**np.load(path))
    in_lowest_terms(model)
    search = Search(model, int(seed) % 2**63, Path(path).parent)
    left = _LAUNCH + float(from_launch) - time.monotonic()
    search.run(min(float(seconds), left), float(patience))


if __name__ == "__main__":
    main(*sys.argv[1:])
