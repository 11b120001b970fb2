"""Whether a wrapper helps the specialists that are descents, in CPU time."""

from dataclasses import replace
from typing import Any

from algorithms.compset import Compset
from algorithms.iterated_search import IteratedSearch
from runner.study.races import Races
from runner.study.speeds import speeds

_SHORT: dict[str, Any] = {"stagnation": 10_000}
"""At its default, a descent would outlast the run, and the wrapper would have no say."""
_FORMULAS = "sat", "planted_sat:n2000:clauses9400", {"stagnation": 1000}
_CASES = {
    "probsat": _FORMULAS,
    "walksat": _FORMULAS,
    "paws": _FORMULAS,
    "max_sat_weighting": ("max_sat", "random_max_sat:n500", _SHORT),
    "numvc": ("vertex_cover", "planted_clique:n1000:p0.02", _SHORT),
    "swap_clique": ("max_clique", "planted_clique:n1000:p0.9", _SHORT),
    "row_weighting": ("dominating_set", "planted_clique:n600:p0.015", _SHORT),
    "qubo_tabu": ("max_cut", "random_cut:n500", {"rounds": 2}),
}
_INSTANCE_SEEDS = range(400, 403)


def wrapped_specialists(races: Races) -> list[list[str]]:
    rows = [["specialist", "problem", "inside COMPSET", "inside ILS"]]
    for name, (problem, family, shorter) in _CASES.items():
        instances = [f"{family}:seed{seed}" for seed in _INSTANCE_SEEDS]
        keys = {"problem": problem, "instances": instances, "budget": 500_000, "seeds": 10}
        alone: Any = races.cells(algorithms=[name], **keys)[0].algorithm.built
        short = replace(alone, **shorter)
        wrapped = {"in_compset": Compset(short), "in_ils": IteratedSearch(short)}
        runs = races.run(name, [name], algorithms={"alone": alone, **wrapped}, **keys)
        found = (speeds(runs, wrapper, "alone", "seconds").get(problem, "-") for wrapper in wrapped)
        rows.append([name, problem, *map(str, found)])
    return rows
