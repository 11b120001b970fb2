"""A sweep as plain frozen data: all that the config decides, and nothing of how it is run."""

import hashlib
import json
import math
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from algorithms.algorithm import Algorithm
from algorithms.specialist import specialist_in
from problems.constraints import Constraints
from problems.data.whole_numbers import Rounding
from problems.forms.form import Form
from problems.judge import Judge
from problems.problem import Problem, loosened

UNLIMITED = 2**62
"""The budget of a run that only time ends."""
FEASIBLE_MARK = "+feasible"
_FIRST_RULES = 3
"""Any later field of `RunRules` is part of an id only when it is set, so that stored ids hold."""


@dataclass(frozen=True, eq=False)
class ProblemInstance:
    """One problem on one instance. Its cells share it, so it is parsed and shipped once."""

    problem_name: str
    instance_name: str
    problem: Problem
    problem_params: str
    """Canonical JSON."""
    problem_revision: str
    """The revision number, or a plug-in's source hash."""
    instance_hash: str
    """SHA-256 of the parsed content, whatever file or generator it came from."""
    optimum: float | None
    files: tuple[Path, ...] = ()
    modules: frozenset[str] = frozenset()
    """The user's modules that code given in Python reaches."""
    labels: Sequence[Any] | None = None
    """The elements' names. None stands for 1 to n."""
    restricted_optimum: float | None = None
    """The optimum that holds under constraints too: the user's, or one that nothing can beat."""
    rounding: Rounding = Rounding.NONE
    data: Any = None
    """What the problem was built from, for a function's `run.data`."""
    is_optimum_stated: bool = False
    """Whether somebody knows it. A problem's default, such as SAT's 0, is only a hope."""
    constraints: Mapping[str, Any] = field(default_factory=dict)
    """Those that the instance's source states."""
    rules_hash: str | None = None
    """Of the rules under which `problem` stands, if there are any."""

    @cached_property
    def restricted(self) -> "ProblemInstance":
        """This instance with the optimum that holds under constraints."""
        if self.restricted_optimum == self.optimum and not self.is_optimum_stated:
            return self
        return replace(self, optimum=self.restricted_optimum, is_optimum_stated=False)

    def judge(self, constraints: Constraints) -> Judge:
        optimum = self.optimum
        if optimum and self.rounding:  # An optimal subset's rounded numbers may fall short of it.
            optimum = loosened(self.problem, optimum)
        return Judge(self.problem, optimum, constraints, self.rounding)


@dataclass(frozen=True, eq=False)
class AlgorithmSpec:
    """An algorithm at one point of its parameters' grid."""

    name: str
    built: Algorithm
    params: str
    """Canonical JSON. A wrapper has its inner search's parameters under `search`."""
    base: str | None
    """The name of the search that this algorithm wraps."""
    revision: str
    files: tuple[Path, ...] = ()
    modules: frozenset[str] = frozenset()
    """As for a `ProblemInstance`."""


@dataclass(frozen=True)
class RunRules:
    """What a run must keep to. Each field is a key and a column."""

    protocol: str
    budget: int
    time_limit: float | None = None
    cpu_limit: float | None = None
    memory_limit: float | None = None
    """In GB."""

    @property
    def seconds(self) -> float:
        """The lower of the limits on time. Infinite if there is none."""
        return min(self.time_limit or math.inf, self.cpu_limit or math.inf)

    @property
    def is_timed(self) -> bool:
        return self.seconds < math.inf


@dataclass(frozen=True, eq=False)
class Cell:
    """Runs that differ only in their seed."""

    instance: ProblemInstance
    algorithm: AlgorithmSpec
    rules: RunRules
    seeds: range
    constraints: Constraints = field(default_factory=Constraints)

    @property
    def files(self) -> tuple[Path, ...]:
        """The user's source files."""
        return self.instance.files + self.algorithm.files

    @cached_property
    def judge(self) -> Judge:
        return self.instance.judge(self.constraints)

    @property
    def constraints_json(self) -> str | None:
        """As the column has them. Rules can be large, so their hash stands for them."""
        rules = {"rules": self.instance.rules_hash} if self.instance.rules_hash else {}
        return self.constraints.to_json(**rules) if self.constraints or rules else None

    @property
    def algorithm_revision(self) -> str:
        return self.algorithm.revision + revision_mark(self.instance.problem, self.algorithm.built)

    @cached_property
    def cell_id(self) -> str:
        """A hash of all that decides the results. The instance's name and path do not."""
        instance, algorithm, optimum = self.instance, self.algorithm, self.instance.optimum
        decisive: list[object] = [
            instance.problem_name,
            instance.problem_params,
            instance.problem_revision,
            instance.instance_hash,
            # 12 and 12.0 are one target.
            int(optimum) if optimum is not None and optimum == int(optimum) else optimum,
            algorithm.name,
            algorithm.params,
            self.algorithm_revision,
        ]
        rules = list(vars(self.rules).items())
        decisive += [value for _, value in rules[:_FIRST_RULES]]
        decisive += [{name: value} for name, value in rules[_FIRST_RULES:] if value is not None]
        if self.constraints_json:
            decisive.append({"constraints": self.constraints_json})
        return _digest(json.dumps(decisive))


@dataclass(frozen=True)
class ExecutorSettings:
    name: str = "ray"
    workers: int | None = None
    """None stands for every CPU that this process may use."""
    address: str | None = None
    """A Ray cluster to join. None starts an embedded one."""


@dataclass(frozen=True)
class SlurmSettings(ExecutorSettings):
    """How a sweep is split into SLURM jobs. All but `jobs` describe one job."""

    jobs: int = 8
    cpus: int = 4
    time: int = 60
    """In minutes."""
    partition: str | None = None
    account: str | None = None
    memory: str | None = None
    sbatch: dict[str, Any] = field(default_factory=dict)
    """Further options, by their long names."""
    inner: str = "ray"
    """The executor inside a job."""


@dataclass(frozen=True, eq=False)
class Plan:
    cells: tuple[Cell, ...]
    output: Path
    executor: ExecutorSettings = ExecutorSettings()
    shard: tuple[int, int] = (0, 1)
    """(i, N): run only the i-th of N disjoint shares of the grid, counting from 0."""
    max_failures: int = 100
    plugins: tuple[Path, ...] = ()
    """Users' source files. Workers must be able to import each by its stem."""
    config_yaml: str = ""
    """The resolved config, to store beside the results."""
    command: tuple[str, ...] = ()
    """The arguments that would run this sweep again."""
    left_out: Mapping[str, str] = field(default_factory=dict)
    """Instances of the experiment that could not be had, each with the reason."""
    focus: str | None = None
    """The algorithm that the report tests against every other."""
    call: str | None = None
    """In place of `command`, for a sweep from Python."""
    report: bool = True
    revisions: Mapping[str, str] = field(default_factory=dict)
    """The revision of each piece of the user's code, by the hash of what that code means."""
    may_skip_ray: bool = False

    @property
    def run_count(self) -> int:
        """The runs of this shard."""
        return sum(len(share_of(cell.cell_id, cell.seeds, self.shard)) for cell in self.cells)


def revision_mark(problem: Problem, algorithm: Algorithm) -> str:
    """Tells runs that prefer feasible subsets from stored ones that went by a weak penalty's U."""
    is_weak = isinstance(problem, Form) and not problem.penalty_is_strict
    return FEASIBLE_MARK if is_weak and not specialist_in(algorithm) else ""


def share_of(cell_id: str, seeds: range, shard: tuple[int, int]) -> range:
    """A shard's seeds in one cell. Reordering or extending the grid moves no run to another shard.

    Every shard gets a slice of every cell, so shards cost about the same whatever the cells cost.
    """
    index, count = shard
    offset = zlib.crc32(cell_id.encode())
    return seeds[(index - offset - seeds.start) % count :: count]


def run_id(cell_id: str, seed: int) -> str:
    return _digest(f"{cell_id}:{seed}")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
