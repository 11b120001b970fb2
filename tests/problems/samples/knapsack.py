from problems.knapsack import Knapsack
from problems.sources.generators.random_knapsack import random_knapsack


def sample():
    return Knapsack(random_knapsack(n=12, m=3).data)
