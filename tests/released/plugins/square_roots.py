"""Split the square roots of 1 to n into two sets with sums as close as possible."""

import numpy as np


def imbalance(subset):
    roots = np.sqrt(np.arange(1, len(subset) + 1))
    return abs(roots[subset].sum() - roots[~subset].sum())
