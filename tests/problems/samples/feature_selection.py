from problems.feature_selection import FeatureSelection
from problems.generators.noisy_classes import noisy_classes
from problems.problem import Problem


def sample() -> Problem:
    return FeatureSelection(noisy_classes(rows=18, signal=3, noise=5).data)
