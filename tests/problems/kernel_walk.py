"""Checks of a problem that need no search and no compiler."""

from itertools import product

import numpy as np


def all_subsets(n):
    return [np.array(bits) for bits in product([False, True], repeat=n)]


def assert_kernel_follows_oracle(problem, steps=25, seed=0):
    """Along random flips from the empty, the full and a random subset."""
    random = np.random.default_rng(seed)
    kernel = problem.kernel(True)
    for share in (0, 1, 0.5):
        subset = random.random(problem.n) < share
        kernel.load(subset)
        for element in random.integers(problem.n, size=steps).tolist():
            assert kernel.utility(subset) == problem.utility(subset)
            neighbour = subset.copy()
            neighbour[element] ^= True
            expected = problem.utility(neighbour)
            assert kernel.probe(subset, element) == expected
            if hasattr(kernel, "scan"):
                assert kernel.scan(subset) + int(kernel.offsets[element]) == expected
            kernel.flip(subset, element)
            subset = neighbour


def assert_only_optima_reach_the_target(problem, optimum):
    """`optimum` comes from the test's own brute force."""
    target = problem.target(optimum)
    reaching = [subset for subset in all_subsets(problem.n) if problem.utility(subset) <= target]
    assert reaching
    assert all(problem.feasible(s) and problem.objective(s) == optimum for s in reaching)
