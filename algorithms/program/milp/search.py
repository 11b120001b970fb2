"""The process of `milp`. It spends time on a `LinearModel` only while that pays.

python search.py MODEL.npz SEED SECONDS PATIENCE SECONDS_FROM_LAUNCH
"""

import math
import os
import sys
import threading
import time
from collections.abc import Callable
from functools import cached_property
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import SimpleNamespace
from typing import Any

if __name__ == "__main__":
    _LAUNCH = time.monotonic()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Idle threads would spin, and be charged for.
    sys.path.insert(0, str(Path(__file__).parents[3]))
    # HiGHS lies inside this package, whose own imports would treble the time to start.
    sys.modules["scipy.optimize"] = module_from_spec(find_spec("scipy.optimize"))  # type: ignore[arg-type]

import numpy as np

from algorithms.program.exact_solvers import LARGE, Printer, in_lowest_terms
from algorithms.program.milp.neighbourhoods import Neighbourhoods
from algorithms.program.milp.rounding import Bits
from algorithms.program.milp.submodel import LEAN, Relaxation, Result, Submodel
from problems.data.rules import Rules

_FIRST_SECONDS, _FIRST_SHARE = 1.5, 0.15
_SHARE_FOR_A_STEP = 1 / 3
"""Of the first try's time, for one neighbourhood."""
_SHARE_FOR_A_PROOF = 0.7
"""Of the time that is left, for the whole model while its gap is small."""
_OVERRUN = 1.5
"""A call may take this many times its time, and this many seconds more."""
_SMALL_GAP = 0.02
_DIVING_SHARE = 0.05
"""Of the fractional variables, for each step of a dive to round up."""


class Search:
    """Holds the incumbent and the bound, and decides what HiGHS works on next."""

    def __init__(self, model: Any, seed: int) -> None:
        self._model, self._random = model, np.random.default_rng(seed)
        entries, count = (model.starts, model.columns, model.values), len(model.costs)
        self._rows = Rules(count, *entries, model.lower, model.upper)
        self._all, self._values = np.ones(count, np.bool_), np.zeros(count, np.bool_)
        self._cost: float = math.inf
        self._bound = -math.inf
        self._root: Relaxation | None = None
        self._is_done, self._end = False, math.inf
        self._printer = Printer(model, model.is_exact and abs(model.costs).max() <= LARGE)

    def run(self, seconds: float, patience: float) -> None:
        self._end = time.monotonic() + seconds
        first = max(_FIRST_SECONDS, _FIRST_SHARE * seconds)
        step = first * _SHARE_FOR_A_STEP
        self._take_start(first)
        start_cost = self._cost
        if patience and start_cost == math.inf:
            self._dive(step, step)
        self._solve_whole(first, self._left() * _SHARE_FOR_A_PROOF if patience else first)
        if not (patience and self._left()):
            return
        is_stronger = self._cost < start_cost or self._is_gap_small()
        if self._cost == math.inf:
            self._dive(self._left() * _SHARE_FOR_A_PROOF, step)
        elif is_stronger and not self._is_gap_small():
            self._dive(2 * step, step)
        if self._cost == math.inf:
            self._solve_whole(self._left() * 2 / 3)
        patience *= 1 if is_stronger else 1 / 3
        neighbourhoods = Neighbourhoods(self._rows, self._relax(self._deadline(step)), self._random)
        while self._left() and (cost := self._cost) < math.inf:
            self._improve(neighbourhoods, step, patience * first)
            if self._cost == cost or not self._is_gap_small():
                return
            self._solve_whole(self._left() * _SHARE_FOR_A_PROOF)

    def _left(self) -> float:
        return 0.0 if self._is_done else max(self._end - time.monotonic(), 0.0)

    def _deadline(self, seconds: float) -> float:
        return time.monotonic() + min(seconds, self._left())

    def _is_gap_small(self) -> bool:
        return self._cost < math.inf and self._cost - self._bound <= _SMALL_GAP * abs(self._cost)

    def _submodel(self, values: Bits, free: Bits) -> Submodel:
        return Submodel(self._model.costs, self._rows, values, free)

    def _offer(self, values: Bits) -> None:
        """Keep an answer unless it is worse."""
        cost = int(self._model.costs @ values)
        if cost < self._cost:
            self._printer.answer(values)
        if cost <= self._cost:
            self._values, self._cost = values, cost

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self._printer.bound(bound)

    def _solve(
        self, submodel: Submodel, deadline: Callable[[float], float], **options: Any
    ) -> Result:
        """Search, and end the process if HiGHS overruns by far where it cannot be interrupted."""
        began, has_returned = time.monotonic(), threading.Event()

        def watch() -> None:
            while not has_returned.wait(0.1):
                if time.monotonic() - began > _OVERRUN * (1 + deadline(-math.inf) - began):
                    os._exit(0)

        threading.Thread(target=watch).start()
        try:
            seed = int(self._random.integers(2**31))
            return submodel.solve(deadline, self._offer, random_seed=seed, **options)
        finally:
            has_returned.set()

    def _solve_part(self, values: Bits, free: Bits, seconds: float) -> Result:
        deadline = self._deadline(seconds)
        return self._solve(self._submodel(values, free), lambda bound: deadline, **LEAN)

    def _take_start(self, seconds: float) -> None:
        """Complete the start with the best values of the variables that are no elements."""
        if len(start := self._model.start):
            self._values[: len(start)] = start
            self._solve_part(self._values, np.arange(len(self._all)) >= len(start), seconds)

    def _solve_whole(self, seconds: float, if_gap_is_small: float = 0.0) -> None:
        """Search for the first time, or for the second, as a new call would begin the tree anew."""
        if not self._left():
            return
        soon, late = self._deadline(seconds), self._deadline(max(seconds, if_gap_is_small))

        def deadline(bound: float) -> float:
            self._raise_bound(bound)
            return late if self._is_gap_small() else soon

        result = self._solve(self._submodel(self._values, self._all), deadline)
        self._raise_bound(result.bound)
        self._is_done = result.is_complete
        # Values that were whole only within the tolerance may cost more than HiGHS thinks.
        is_optimal = result.is_complete and abs(self._cost - result.bound) < 1
        self._printer.end(is_optimal, result.is_complete and self._cost == math.inf)

    @cached_property
    def _relaxed(self) -> Submodel:
        """One for all relaxations, so that each goes on from the last."""
        return self._submodel(self._values, self._all)

    def _relax(self, deadline: float) -> Relaxation | None:
        if not self._root and (root := self._relaxed.relax(deadline, ~self._all, self._all)):
            self._root = root
            self._raise_bound(root.bound)
        return self._root

    def _dive(self, seconds: float, step: float) -> None:
        """Round up the largest fractions and relax again, and then let HiGHS settle the rest."""
        deadline, levels, failures = self._deadline(seconds), [(~self._all, self._all)], 0
        if not (relaxation := self._relax(deadline)):
            return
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
            if deeper := self._relaxed.relax(deadline, ones, free):
                levels.append((ones, free))
                relaxation, failures = deeper, 0
            else:
                failures += 1 if failures or count > 1 else 2
        for ones, free in levels[:0:-2]:
            result = self._solve_part(ones, free, step)
            if result.has_answer or not result.is_complete:
                return

    def _improve(self, neighbourhoods: Neighbourhoods, step: float, patience: float) -> None:
        """Search neighbourhoods until `patience` seconds bring nothing."""
        deadline = self._deadline(patience)
        while self._left() and (began := time.monotonic()) < deadline:
            cost = self._cost
            kind, free = neighbourhoods.choose(self._values, int(cost))
            result = self._solve_part(self._values, free, step)
            kind.record(time.monotonic() - began, self._cost < cost, result.is_complete)
            if self._cost < cost:
                deadline = self._deadline(patience)
            if self._cost - self._bound < 1:  # The whole model may now be quick to prove.
                return


def main(path: str, seed: str, seconds: str, patience: str, from_launch: str) -> None:
    # HiGHS prints some things even when it is told to be silent.
    sys.stdout = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    model = SimpleNamespace(**np.load(path))
    in_lowest_terms(model)
    search = Search(model, int(seed) % 2**63)
    left = _LAUNCH + float(from_launch) - time.monotonic()
    search.run(min(float(seconds), left), float(patience))


if __name__ == "__main__":
    main(*sys.argv[1:])
