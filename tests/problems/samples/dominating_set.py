from problems.dominating_set import DominatingSet
from problems.sources.generators.planted_clique import planted_clique


def sample():
    return DominatingSet(planted_clique(n=12, p=0.25).data)
