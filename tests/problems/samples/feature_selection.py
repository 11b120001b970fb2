from problems.feature_selection import FeatureSelection
from problems.problem import Problem
from problems.sources.generators.noisy_classes import noisy_classes


def sample() -> Problem:
    return FeatureSelection(noisy_classes(rows=18, signal=3, noise=5).data)
