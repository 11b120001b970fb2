"""An answer as text, in the form that its field's competitions and checkers read."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from problems.forms import Clauses, WeightedClauses
from problems.forms.form import Form
from problems.forms.reduction import Reduction, in_same_elements
from problems.forms.ruled import unruled
from problems.problem import Problem, Subset

Status = Literal["UNKNOWN", "SATISFIABLE", "UNSATISFIABLE", "OPTIMUM FOUND"]


def solution_text(
    problem_name: str,
    problem: Problem,
    subset: Subset,
    labels: Sequence[Any] | None = None,
    status: Status | None = None,
) -> str:
    """The subset in its form's `answer_format`, with elements as `labels` or else from 1.

    A problem with no form, whatever its name, gets PACE's: a count, and then one element a line.
    """
    form = _form_of(problem)
    objective, status = (
        form.objective(subset),
        status or status_of(problem, subset, problem.feasible(subset)),
    )
    feasible = status in ("SATISFIABLE", "OPTIMUM FOUND")
    names = next((n for n in (problem.labels, labels) if n is not None), range(1, problem.n + 1))
    chosen = [str(names[index]) for index in np.flatnonzero(subset).tolist()]
    bits = "".join(np.where(subset, "1", "0"))
    style = getattr(form, "answer_format", Form.answer_format)
    if style == "sat":
        lines = [f"s {status}"]
        if feasible:
            literals = np.arange(1, problem.n + 1) * np.where(subset, 1, -1)
            words = [*map(str, literals.tolist()), "0"]
            rows = (" ".join(words[start : start + 10]) for start in range(0, len(words), 10))
            lines = ["s SATISFIABLE", *(f"v {row}" for row in rows)]
    elif style == "maxsat":
        lines = [f"o {objective}", f"s {status}", f"v {bits}"] if feasible else [f"s {status}"]
    elif not feasible:
        lines = ["c no feasible solution " + ("was found" if status == "UNKNOWN" else "exists")]
    elif style == "clique":
        lines = [f"s cqu {len(chosen)}", *(f"v {name}" for name in chosen)]
    elif style == "vertex_cover":
        lines = [f"s vc {problem.n} {len(chosen)}", *chosen]
    elif style == "bits":
        lines = [str(objective), " ".join(bits)]
    else:
        lines = [str(len(chosen)), *chosen]
    return "".join(f"{line}\n" for line in lines)


def status_of(
    problem: Problem, subset: Subset, is_feasible: bool, is_proven: bool = False
) -> Status:
    """The word of the SAT Competition and the MaxSAT Evaluation for an answer, or for its lack."""
    form = _form_of(problem)
    if not is_feasible:
        return "UNSATISFIABLE" if is_proven else "UNKNOWN"
    is_optimal = is_proven or (isinstance(form, WeightedClauses) and form.objective(subset) == 0)
    return "OPTIMUM FOUND" if is_optimal and not isinstance(form, Clauses) else "SATISFIABLE"


def _form_of(problem: Problem) -> Problem:
    own = unruled(problem)
    return (in_same_elements(own) or Reduction(own)).form
