from problems.generators.planted_clique import planted_clique
from problems.independent_set import IndependentSet


def sample():
    return IndependentSet(planted_clique(n=12).data)
