"""An answer as text, in the form that its field's competitions and checkers read."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from problems.forms.form import Form, standard_problems
from problems.problem import Problem, Subset


def solution_text(
    problem_name: str, problem: Problem, subset: Subset, labels: Sequence[Any] | None = None
) -> str:
    """The subset in the problem's `answer_format`, with elements as `labels` or else from 1.

    A problem with no form gets that of the standard problem of its name, or else PACE's: a count,
    and then one element a line.
    """
    objective, feasible = problem.objective(subset), problem.feasible(subset)
    names = next((n for n in (problem.labels, labels) if n is not None), range(1, problem.n + 1))
    chosen = [str(names[index]) for index in np.flatnonzero(subset).tolist()]
    bits = "".join(np.where(subset, "1", "0"))
    namesakes = (kind for kind, name in standard_problems().items() if name == problem_name)
    style = (problem if isinstance(problem, Form) else next(namesakes, Form)).answer_format
    if style == "sat":
        lines = ["s UNKNOWN"]
        if feasible and objective == 0:
            literals = np.arange(1, problem.n + 1) * np.where(subset, 1, -1)
            words = [*map(str, literals.tolist()), "0"]
            rows = (" ".join(words[start : start + 10]) for start in range(0, len(words), 10))
            lines = ["s SATISFIABLE", *(f"v {row}" for row in rows)]
    elif style == "maxsat":
        status = "s SATISFIABLE" if objective else "s OPTIMUM FOUND"
        lines = [f"o {objective}", status, f"v {bits}"] if feasible else ["s UNKNOWN"]
    elif not feasible:
        lines = ["c no feasible solution was found"]
    elif style == "clique":
        lines = [f"s cqu {len(chosen)}", *(f"v {name}" for name in chosen)]
    elif style == "vertex_cover":
        lines = [f"s vc {problem.n} {len(chosen)}", *chosen]
    elif style == "bits":
        lines = [str(objective), " ".join(bits)]
    else:
        lines = [str(len(chosen)), *chosen]
    return "".join(f"{line}\n" for line in lines)
