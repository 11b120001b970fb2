"""What every problem and algorithm promises, as checks that give counter-examples."""

from algorithms.algorithm import Algorithm
from algorithms.contract.kernel_checks import check_kernel
from algorithms.contract.run_checks import check_runs
from algorithms.contract.violation import Violation
from problems.problem import Problem

__all__ = ["Violation", "check"]


def check(problem: Problem, algorithm: Algorithm) -> None:
    """Raises `Violation` at the first promise that the pair breaks."""
    check_kernel(problem, algorithm.scans)
    check_runs(problem, algorithm)
