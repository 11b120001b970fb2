"""Instances that need no file, by the name that a generator spec starts with."""

from collections.abc import Callable, Mapping

from problems.instance import Instance
from problems.sources.generators.planted_clique import planted_clique
from problems.sources.generators.planted_sat import planted_sat
from problems.sources.generators.random_knapsack import random_knapsack

Generators = Mapping[str, Callable[..., Instance]]

FORMULA_GENERATORS: Generators = {"planted_sat": planted_sat}
GRAPH_GENERATORS: Generators = {"planted_clique": planted_clique}
ITEM_GENERATORS: Generators = {"random_knapsack": random_knapsack}
ALL_GENERATORS: Generators = {**FORMULA_GENERATORS, **GRAPH_GENERATORS, **ITEM_GENERATORS}
