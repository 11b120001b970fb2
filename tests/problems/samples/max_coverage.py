from problems.max_coverage import MaxCoverage
from problems.sources.generators.random_cover import random_coverage


def sample():
    return MaxCoverage(random_coverage(n=12, rows=30, density=0.15).data)
