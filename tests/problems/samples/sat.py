from problems.sat import Sat
from problems.sources.generators.planted_sat import planted_sat


def sample():
    return Sat(planted_sat(n=12, clauses=55).data)
