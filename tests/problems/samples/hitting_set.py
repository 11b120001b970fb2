from problems.hitting_set import HittingSet
from problems.sources.generators.random_cover import random_cover


def sample():
    return HittingSet(random_cover(n=10, rows=12, density=0.3).data)
