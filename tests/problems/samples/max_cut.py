from problems.max_cut import MaxCut
from problems.sources.generators.random_quadratics import random_cut


def sample():
    return MaxCut(random_cut(n=12).data)
