import numpy as np

from problems.binary_program import BinaryProgram
from problems.data.program import LinearProgram
from problems.data.rules import Rules


def sample():
    rng = np.random.default_rng(0)
    rows = rng.integers(-4, 9, (5, 12)) * (rng.random((5, 12)) < 0.6)
    sums = rows @ (rng.random(12) < 0.5)
    rules = Rules.from_entries(12, (*rows.nonzero(), rows[rows != 0]), sums - 6, sums + 4)
    return BinaryProgram(LinearProgram(rng.integers(-9, 10, 12), rules))
