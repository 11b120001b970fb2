from problems.generators.random_max_sat import random_max_sat
from problems.max_sat import MaxSat
from problems.problem import Problem


def sample() -> Problem:
    return MaxSat(random_max_sat(n=10, hard=6, soft=30).data)
