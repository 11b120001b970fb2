"""The best subset of one instance, with no grid and no report."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

from runner.solving.solution import Answer, Progress, Solution

__all__ = ["Answer", "Progress", "Solution", "solve"]


def solve(
    problem: str | Mapping[str, Any] | Callable[[Any], float],
    instance: Any = None,
    *,
    n: int | None = None,
    budget: float | None = None,
    time: float | None = None,
    seed: int = 0,
    algorithm: Any = None,
    optimum: float | None = None,
    size: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    include: Any = None,
    exclude: Any = None,
    start: Any = None,
    maximise: bool = False,
    labels: Iterable[Any] | None = None,
    answers: int = 1,
    workers: int = 1,
    executor: str = "local",
    address: str | None = None,
    output: str | PathLike[str] | None = None,
    noisy: bool = False,
    on_error: str = "stop",
    progress: bool | Callable[[Progress], object] = True,
    format: str | None = None,
    columns: Any = None,
    header: bool | None = None,
    encoding: str | None = None,
    capacity: Any = None,
    overrides: Sequence[str] = (),
    config_dir: str | PathLike[str] | None = None,
) -> Solution | list[Solution]:
    """Search for the best subset, as in `solve("max_clique", "graph.clq", time=5)`.

    `problem` is a problem's name, a dict of its `name` and parameters, or a function to minimise,
    from a boolean array of length `n` to a number. `instance` is a path, a catalogue name, a
    generator spec, or the data itself: edges, clauses, or a dict of `profits`, `weights` and
    `capacities`. A file that holds several instances gives a list.

    The search ends after `budget` evaluations or `time` seconds (3 with neither), at a known
    `optimum`, or on Ctrl-C. `algorithm` is a name, a function or an object, and `overrides` set
    parameters, as in `["algorithm.ts.tenure=7"]`. `size` to `start` constrain the subset, and name
    elements as the answer does.

    A function is called once for each subset, on `workers` cores, and `budget` counts its calls.
    `output` is a file of those calls, from which a killed search resumes. `answers` asks for that
    many distinct subsets, `noisy` has the leaders evaluated again, and `on_error="worst"` goes on
    after NaN or an exception.
    """
    # A worker that only calls a function imports this package, and needs no Hydra or Numba.
    from runner.solving.options import SolveOptions
    from runner.solving.search import search_all
    from runner.solving.tasks import prepare

    tasks = prepare(
        problem,
        instance,
        n=n,
        budget=budget,
        time=time,
        seed=seed,
        algorithm=algorithm,
        optimum=optimum,
        constraints={
            "size": size,
            "min_size": min_size,
            "max_size": max_size,
            "include": include,
            "exclude": exclude,
            "start": start,
        },
        maximise=maximise,
        labels=labels,
        manner=SolveOptions(answers, workers, executor, address, output, noisy, on_error, progress),
        format=format,
        reading={"columns": columns, "header": header, "encoding": encoding, "capacity": capacity},
        overrides=[overrides] if isinstance(overrides, str) else overrides,
        config_dirs=[] if config_dir is None else [config_dir],
    )
    solutions = list(search_all(tasks))
    return solutions[0] if len(tasks) == 1 else solutions
