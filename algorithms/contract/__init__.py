"""What every problem and algorithm promises, as checks that give counter-examples."""

from algorithms.algorithm import Algorithm
from algorithms.contract.kernel_checks import check_kernel
from algorithms.contract.run_checks import check_runs
from algorithms.contract.violation import Violation
from algorithms.program.engine import ProgramEngine
from algorithms.program.judge import ProgramFailure
from algorithms.program.program import OutsideSolver
from problems.problem import Problem

__all__ = ["Violation", "check"]


def check(problem: Problem, algorithm: Algorithm) -> None:
    """Raises `Violation` at the first promise that the pair breaks."""
    if isinstance(algorithm, OutsideSolver):
        return _check_program(problem, algorithm)
    check_kernel(problem, algorithm.scans)
    check_runs(problem, algorithm)


def _check_program(problem: Problem, solver: OutsideSolver) -> None:
    """All that can be asked of it is an answer that can be read, and no false claim."""
    try:
        ProgramEngine(problem, solver, cpu_limit=1).run(0)
    except ProgramFailure as failure:
        raise Violation(
            f"{failure}\nIf it is for other problems, list them in `problems`."
        ) from None
