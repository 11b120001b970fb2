"""One run: `Run`, which counts for every algorithm, its parts, and the `Engine` that starts it."""

from algorithms.run.run import Run

__all__ = ["Run"]
