"""A utility that logs its calls, through which tests watch an algorithm's every evaluation."""

import numpy as np

from algorithms.run.engine import Engine
from problems.function import FunctionProblem


def watch(algorithm, utility, n, budget, protocol="fair", seed=0):
    """The outcome, and each evaluated subset as the frozenset of its members."""
    seen = []

    def logged(subset):
        seen.append(frozenset(subset.nonzero()[0].tolist()))
        return utility(seen[-1])

    return Engine(FunctionProblem(logged, n), algorithm, protocol, budget).run(seed), seen


def rugged(n, levels, seed=0):
    """A utility with no structure, and many ties where there are few levels."""
    table = np.random.default_rng(seed).integers(levels, size=1 << n)
    return lambda members: int(table[sum(1 << element for element in members)])
