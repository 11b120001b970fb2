from problems.instance_selection import InstanceSelection
from problems.problem import Problem
from problems.sources.generators.noisy_classes import noisy_classes


def sample() -> Problem:
    return InstanceSelection(noisy_classes(rows=16, noise=1, classes=2).data, error_cost=2)
