from problems.independent_set import IndependentSet
from problems.sources.generators.planted_clique import planted_clique


def sample():
    return IndependentSet(planted_clique(n=12).data)
