"""Exact solvers as baselines: HiGHS and CP-SAT, on one thread."""

import io
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import ClassVar

import numpy as np

from algorithms.parameters import require_between
from algorithms.program.conventions import ExactSolverLines
from algorithms.program.judge import Judge
from algorithms.program.linear_model import MODELS
from algorithms.program.program import INSTANCE, OutsideSolver
from problems.errors import InputError
from problems.max_clique import MaxClique
from problems.problem import Problem

_MOST_ROWS = 10**7


@dataclass(frozen=True)
class _ExactSolver(OutsideSolver):
    """A process of its own can be stopped on time, and the two libraries clash when in one."""

    package: ClassVar[str]
    serves = tuple(MODELS)
    grace = 0.5

    memory_gb: float = 8.0

    def __post_init__(self) -> None:
        require_between(self, "memory_gb", above=0)

    def declines(self, problem: Problem) -> str | None:
        if isinstance(problem, MaxClique) and problem.graph.complement().edge_count > _MOST_ROWS:
            return f"its model would have over {_MOST_ROWS:,} rows"
        return None

    def fingerprint(self) -> str:
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError as error:
            raise InputError(
                f"This solver needs the package {self.package}: pip install {self.package}"
            ) from error

    def instance_file(self, problem: Problem) -> tuple[str, bytes]:
        file = io.BytesIO()
        np.savez(file, **MODELS[type(problem)](problem)._asdict())
        return ".npz", file.getvalue()

    def words(self) -> Sequence[str]:
        script = str(Path(__file__).with_name("exact_solvers.py"))
        return sys.executable, "-P", script, self.package, INSTANCE, "{seed}"

    def convention(self, judge: Judge) -> ExactSolverLines:
        return ExactSolverLines(judge)


@dataclass(frozen=True)
class Highs(_ExactSolver):
    package = "highspy"


@dataclass(frozen=True)
class CpSat(_ExactSolver):
    package = "ortools"
