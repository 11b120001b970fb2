"""What every problem and algorithm promises, as checks that give counter-examples."""

import numpy as np

from algorithms.algorithm import Algorithm
from algorithms.contract.kernel_checks import check_kernel
from algorithms.contract.run_checks import check_bound, check_runs
from algorithms.contract.violation import Violation
from algorithms.program.answer_log import ProgramFailure
from algorithms.program.engine import ProgramEngine
from algorithms.program.program import OutsideSolver
from algorithms.specialist import reduction_for
from problems.errors import InputError
from problems.forms.reduction import reductions_of
from problems.problem import Problem

__all__ = ["Violation", "check"]

_SUBSETS_PER_FORM = 200


def check(problem: Problem, algorithm: Algorithm) -> None:
    """Raises `Violation` at the first promise that the pair breaks."""
    _check_forms(problem)
    if isinstance(algorithm, OutsideSolver):
        return _check_program(problem, algorithm)
    searched = reduction_for(algorithm, problem).form
    check_kernel(searched, algorithm.scans)
    check_runs(searched, algorithm)


def _check_forms(problem: Problem) -> None:
    """Hold each form to the problem's own U and feasibility, on subsets from empty to full."""
    random = np.random.default_rng(0)
    for reduction in reductions_of(problem):
        form = reduction.form
        for density in np.linspace(0, 1, _SUBSETS_PER_FORM) if form is not problem else ():
            subset = random.random(form.n) < density
            try:
                reduction.check(problem, subset)
                reduction.check(problem, form.repaired(subset))
            except InputError as error:
                raise Violation(str(error)) from None


def _check_program(problem: Problem, solver: OutsideSolver) -> None:
    """Ask for an answer that can be read, and for no false claim. No more can be asked of it."""
    try:
        outcome = ProgramEngine(problem, solver, cpu_limit=1).run(0)
    except ProgramFailure as failure:
        raise Violation(
            f"{failure}\nIf it is for other problems, list them in `problems`."
        ) from None
    check_bound(problem, outcome.bound, "With seed 0")
