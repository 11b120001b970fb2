from problems.problem import Problem
from problems.set_cover import SetCover
from problems.sources.generators.random_cover import random_cover


def sample() -> Problem:
    return SetCover(random_cover(n=11, rows=9, density=0.25).data)
