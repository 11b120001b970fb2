from problems.max_sat import MaxSat
from problems.problem import Problem
from problems.sources.generators.random_max_sat import random_max_sat


def sample() -> Problem:
    return MaxSat(random_max_sat(n=10, hard=6, soft=30).data)
