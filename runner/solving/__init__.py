"""The best subset of one instance, with no grid and no report."""

from signal import SIGINT
from typing import Any, Unpack

from runner.request.keys import SolveKeys, showing_keywords
from runner.solving.solution import Answer, Progress, Solution

__all__ = ["Answer", "Progress", "Solution", "solve"]

_SeveralSolutions = Any
"""A list, which only a file of several instances gives. Other callers need not rule it out."""


@showing_keywords(SolveKeys)
def solve(
    problem: Any, instance: Any = None, **keys: Unpack[SolveKeys]
) -> Solution | _SeveralSolutions:
    """Search for the best subset, as in `solve("max_clique", "graph.clq", time=5)`.

    `problem` is a problem's name or class, a dict of its `name` and parameters, a problem that is
    already built, or a function to minimise, from a boolean array of length `n` to a number.
    `instance` is a path, a catalogue name, a generator spec, or the data itself: edges, clauses, or
    a dict of `profits`, `weights` and `capacities`. A file of several instances gives a list.

    The search ends after `budget` evaluations or `time` seconds (3 with neither), at a known
    `optimum`, or on Ctrl-C. `algorithm` is a name, a function or an object, and `overrides` set
    parameters, as in `["algorithm.ts.tenure=7"]`. `size` to `start` constrain the subset, and name
    elements as the answer does.

    A function is called once for each subset, on `workers` cores, and `budget` counts its calls.
    `output` is a file of those calls, from which a killed search resumes. `answers` asks for that
    many feasible subsets, `noisy` has the best of them evaluated again, and `on_error="worst"` goes
    on after NaN or an exception.
    """
    # A worker that only calls a function imports this package, and needs no Hydra or Numba.
    from runner.interruption import noting_signals
    from runner.solving.search import search_all
    from runner.solving.tasks import prepare

    tasks = prepare(problem, instance, **keys)
    with noting_signals(SIGINT) as interrupted:
        solutions = list(search_all(tasks, interrupted))
    return solutions[0] if len(tasks) == 1 else solutions
