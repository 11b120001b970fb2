from problems.generators.planted_partition import planted_partition
from problems.problem import Problem
from problems.set_partition import SetPartition


def sample() -> Problem:
    return SetPartition(planted_partition(n=11, rows=6).data)
