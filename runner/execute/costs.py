"""What each cell's runs cost, learnt from those that have come back."""

import numpy as np
from numpy.typing import NDArray

from runner.execute.batch import Effort

_UNMEASURED_SECONDS = 0.25
_CRASH_SECONDS = 2.0
_LEAST_SECONDS = 1e-6
_TRUST = 8
"""A cell's runs differ a thousandfold, so n of them vouch for no more than 8n others."""


class Costs:
    """Cells are known by their position in the plan."""

    def __init__(self, cell_count: int) -> None:
        self.per_run = np.full(cell_count, _UNMEASURED_SECONDS)
        self.setup = np.zeros(cell_count)
        self._runs = np.zeros(cell_count, np.int64)
        self._seconds = np.zeros(cell_count)

    def observe(self, cell: int, effort: Effort) -> None:
        if not effort.runs:
            return
        # The least is the truth: a worker's first set-up also warms its caches.
        known = self.setup[cell] if self._runs[cell] else np.inf
        self.setup[cell] = min(known, effort.setup_seconds)
        self._runs[cell] += effort.runs
        self._charge(cell, effort.seconds)

    def observe_crash(self, cell: int) -> None:
        """A cell that only ever crashes grows so dear that its runs get batches of their own."""
        self._charge(cell, _CRASH_SECONDS)

    def runs_within(self, cell: int, seconds: float) -> int:
        fitting = int((seconds - self.setup[cell]) / self.per_run[cell])
        return min(fitting, max(1, _TRUST * int(self._runs[cell])))

    def forecast(self, runs: NDArray[np.int64]) -> float | None:
        """The seconds for so many runs of each cell, taking unmeasured cells to be average."""
        measured = self._runs > 0
        if not measured.any():
            return None
        return float((runs * np.where(measured, self.per_run, self.per_run[measured].mean())).sum())

    def _charge(self, cell: int, seconds: float) -> None:
        self._seconds[cell] += seconds
        self.per_run[cell] = max(_LEAST_SECONDS, self._seconds[cell] / max(1, self._runs[cell]))
