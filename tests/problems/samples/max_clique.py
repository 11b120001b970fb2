from problems.max_clique import MaxClique
from problems.sources.generators.planted_clique import planted_clique


def sample():
    return MaxClique(planted_clique(n=12).data)
