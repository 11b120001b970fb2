"""Random restarts, which turn a descent into a search."""

from typing import Any, NamedTuple

from algorithms.run import Run
from problems.kernels.compiled import compiled


@compiled
class Restarts(NamedTuple):
    descent: Any

    def search(self, run: Run) -> None:
        while not run.over():
            run.restart()
            if not run.over():
                self.descent.descend(run)
