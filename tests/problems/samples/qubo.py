from problems.qubo import Qubo
from problems.sources.generators.random_quadratics import random_qubo


def sample():
    return Qubo(random_qubo(n=12).data)
