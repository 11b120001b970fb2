from problems.generators.planted_sat import planted_sat
from problems.sat import Sat


def sample():
    return Sat(planted_sat(n=12, clauses=55).data)
