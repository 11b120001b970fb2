from problems.problem import Problem
from problems.set_partition import SetPartition
from problems.sources.generators.planted_partition import planted_partition


def sample() -> Problem:
    return SetPartition(planted_partition(n=11, rows=6).data)
