from problems.data.distances import Distances
from problems.max_diversity import MaxDiversity
from problems.sources.generators.random_distances import random_distances


def sample():
    """Some distances are negative, so that the best subset is not the whole."""
    matrix = random_distances(n=12).data.source
    return MaxDiversity(Distances(matrix - 500 * (matrix > 0)))
