"""Watches a search from the utility's side, so that a test needs nothing of its insides."""

import numpy as np

from algorithms.run.engine import Engine
from problems.kernels.from_scratch import FromScratch
from problems.problem import Problem


class _Watched(Problem):
    def __init__(self, function, n):
        self.function, self.n, self.seen = function, n, []

    def utility(self, subset):
        return self.function(subset)

    def kernel(self, scans):
        return FromScratch(self._watch)

    def _watch(self, subset):
        self.seen.append(subset)
        return self.function(subset)


def evaluated(algorithm, function, n, budget, seed=0, optimum=None):
    """The subsets of one uncompiled run, a row per evaluation."""
    problem = _Watched(function, n)
    outcome = Engine(problem, algorithm, "fair", budget, optimum).run(seed)
    return np.array(problem.seen[: outcome.evaluations])


def size(subset):
    return int(np.count_nonzero(subset))


def rugged(n):
    """A whole utility with ties and many local optima."""
    pairs = np.random.default_rng(n).integers(-1, 2, (n, n))
    return lambda subset: int(subset @ pairs @ subset)
