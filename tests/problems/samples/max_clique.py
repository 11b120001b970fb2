from problems.generators.planted_clique import planted_clique
from problems.max_clique import MaxClique


def sample():
    return MaxClique(planted_clique(n=12).data)
