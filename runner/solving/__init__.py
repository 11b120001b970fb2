"""The best subset of one instance, with no grid, no Ray and nothing stored."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any

from runner.solving.search import search_all
from runner.solving.solution import Solution
from runner.solving.tasks import prepare

__all__ = ["Solution", "solve"]


def solve(
    problem: str | Callable[[Any], float],
    instance: Any = None,
    *,
    n: int | None = None,
    budget: float | None = None,
    time: float | None = None,
    seed: int = 0,
    algorithm: str | None = None,
    optimum: float | None = None,
    format: str | None = None,
    overrides: Sequence[str] = (),
    config_dir: str | PathLike[str] | None = None,
) -> Solution | list[Solution]:
    """Search for the best subset, as in `solve("max_clique", "graph.clq", time=5)`.

    `problem` is a problem's name, or a function to minimise, from a boolean array of length `n`
    to a number. `instance` is a path, a catalogue name, a generator spec, or the data itself:
    edges, clauses, or a dict of `profits`, `weights` and `capacities`.

    The search ends after `budget` evaluations or `time` seconds (3 with neither), at a known
    `optimum`, or on Ctrl-C. `overrides` set parameters, as in `["algorithm.ts.tenure=7"]`.
    A file that holds several instances gives a list.
    """
    tasks = prepare(
        problem,
        instance,
        n=n,
        budget=budget,
        time=time,
        seed=seed,
        algorithm=algorithm,
        optimum=optimum,
        format=format,
        overrides=[overrides] if isinstance(overrides, str) else overrides,
        config_dirs=[] if config_dir is None else [config_dir],
    )
    solutions = list(search_all(tasks))
    return solutions[0] if len(tasks) == 1 else solutions
