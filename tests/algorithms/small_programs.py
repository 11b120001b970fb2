"""Random 0/1 programs and constraints that are small enough for brute force."""

import math

import numpy as np

from problems.binary_program import BinaryProgram
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.data.program import LinearProgram
from problems.data.rules import NO_LIMIT, Rules, sparse_rows
from problems.forms.ruled import under_rules
from tests.everything import sample

SCALES = (3, 1000, 10**7, 10**12, 2**56)
UNDER_RULES = ("knapsack", "max_sat", "set_cover", "max_clique", "max_cut")


def random_rules(random, n, count, scale):
    """Their limits lie within a unit of one subset's sums, where tolerances would hide a fault."""
    values = random.integers(-scale // 2, scale, (count, n)) * (random.random((count, n)) < 0.6)
    sums = values @ random.integers(2, size=n) + random.choice([0, 0, 0, 0, 1, -1], count)
    kinds = random.integers(7, size=count)
    lower, upper = np.where(kinds < 4, sums, -NO_LIMIT), np.where(kinds > 2, sums, NO_LIMIT)
    return Rules(n, *sparse_rows(count, *values.nonzero(), values[values != 0]), lower, upper)


def random_case(seed, cost_scale=1000, fixes_elements=True):
    """A problem, constraints, and the least feasible U, which is infinite if there is none."""
    random, scale = np.random.default_rng(seed), SCALES[seed % len(SCALES)]
    if seed % 3:
        n = int(random.integers(2, 11))
        rules = random_rules(random, n, random.integers(5), scale)
        program = LinearProgram(random.integers(-cost_scale, cost_scale, n), rules, 7)
        problem = BinaryProgram(program, maximise=bool(seed % 2))
    else:
        problem = sample(random.choice(UNDER_RULES))
        problem = under_rules(problem, random_rules(random, n := problem.n, 1, scale))
    order, size = random.permutation(n).tolist(), int(random.integers(1, n))
    options = [{}, {"size": size}, {"max_size": size}, {"min_size": size}]
    options = options[random.integers(4)]
    options |= (
        {"include": order[:1], "exclude": order[-1:]} if fixes_elements and seed % 4 == 2 else {}
    )
    options |= {"start": order[:size]} if random.random() < 0.4 else {}
    constraints = Constraints(**options)
    feasible = filter(problem.feasible, space_of(constraints, n).subsets())
    return problem, constraints, min(map(problem.utility, feasible), default=math.inf)
