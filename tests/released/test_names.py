"""What the docs, examples and configs of a release named stays importable under that path."""

from importlib import import_module

import pytest

from problems._imports import MOVED

RELEASED = {
    "algorithms.algorithm": "Algorithm Descent",
    "algorithms.annealing": "Annealing",
    "algorithms.budget_annealing": "BudgetAnnealing",
    "algorithms.compset": "Compset",
    "algorithms.engine": "Engine",
    "algorithms.evolution": "Evolution",
    "algorithms.fast_evolution": "FastEvolution",
    "algorithms.genetic": "Genetic",
    "algorithms.hill_climbing": "HillClimbing",
    "algorithms.iterated_search": "IteratedSearch",
    "algorithms.late_acceptance": "LateAcceptance",
    "algorithms.parameters": "require_between require_count",
    "algorithms.run": "Run",
    "algorithms.tabu": "TabuSearch",
    "problems.errors": "InputError",
    "problems.feature_selection": "FeatureSelection",
    "problems.formats": "Reader Source",
    "problems.formats.solutions": "solution_text",
    "problems.formula": "Formula",
    "problems.generators.planted_sat": "planted_sat",
    "problems.graph": "Graph",
    "problems.independent_set": "IndependentSet",
    "problems.instance": "Instance",
    "problems.instance_selection": "InstanceSelection",
    "problems.items": "Items",
    "problems.kernels.compiled": "Fixed Scalars compiled read_only",
    "problems.kernels.lanes": "lane_array",
    "problems.kernels.words": "count_ones",
    "problems.knapsack": "Knapsack",
    "problems.max_clique": "MaxClique",
    "problems.max_sat": "MaxSat",
    "problems.problem": "Problem",
    "problems.sat": "Sat",
    "problems.set_cover": "SetCover",
    "problems.set_partition": "SetPartition",
    "problems.vertex_cover": "VertexCover",
    "runner": "InputError load solve",
    "runner.analysis": "against_paper compare rank speedups summarise",
}


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_name_still_imports(module):
    for name in RELEASED[module].split():
        assert callable(getattr(import_module(module), name))


@pytest.mark.parametrize("former", MOVED)
def test_a_former_path_gives_the_same_module(former):
    assert import_module(former) is import_module(MOVED[former])
    assert import_module(former).__spec__.name == MOVED[former]
