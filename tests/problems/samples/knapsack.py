from problems.generators.random_knapsack import random_knapsack
from problems.knapsack import Knapsack


def sample():
    return Knapsack(random_knapsack(n=12, m=3).data)
