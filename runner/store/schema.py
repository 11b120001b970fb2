"""The columns of a stored run. docs/results.md gives their meanings."""

from dataclasses import dataclass, fields
from pathlib import Path
from types import NoneType
from typing import get_args, get_type_hints

import pyarrow as pa

from problems.errors import InputError
from runner.plan import RunRules

FORMAT_VERSION = 3
SCORES = "scores"
"""`counts` of a run whose function read the instance, and so could work without scoring."""

_TYPES = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}


@dataclass(frozen=True)
class CellKey:
    """The columns that all runs of a cell share."""

    cell_id: str
    problem: str
    problem_params: str
    problem_revision: str
    instance: str
    instance_hash: str
    n: int
    optimum: float | None
    objective_name: str
    maximise: bool
    algorithm: str
    params: str
    base_algorithm: str | None
    algorithm_revision: str
    protocol: str
    budget: int
    time_limit: float | None
    cpu_limit: float | None = None
    counts: str = "evaluations"
    constraints: str | None = None
    memory_limit: float | None = None

    @property
    def rules(self) -> RunRules:
        return RunRules(*(getattr(self, rule.name) for rule in fields(RunRules)))


CELL_FIELDS = [
    pa.field(name, _TYPES[(get_args(kind) or [kind])[0]], nullable=NoneType in get_args(kind))
    for name, kind in get_type_hints(CellKey).items()
]

RUN_SCHEMA = pa.schema(
    [
        pa.field("run_id", pa.string(), nullable=False),
        *CELL_FIELDS,
        pa.field("seed", pa.int64(), nullable=False),
        pa.field("solved", pa.bool_()),
        pa.field("beat_optimum", pa.bool_(), nullable=False),
        pa.field("timed_out", pa.bool_(), nullable=False),
        pa.field("ended_by", pa.string(), nullable=False),
        pa.field("evaluations", pa.int64(), nullable=False),
        pa.field("best_utility", pa.float64(), nullable=False),
        pa.field("objective", pa.float64(), nullable=False),
        pa.field("bound", pa.float64()),
        pa.field("feasible", pa.bool_(), nullable=False),
        pa.field("solution", pa.list_(pa.int32()), nullable=False),
        pa.field("details", pa.string()),
        pa.field("restarts", pa.int64(), nullable=False),
        pa.field("eliminations", pa.int64(), nullable=False),
        pa.field("operators_reversed", pa.int64(), nullable=False),
        pa.field("trace_evaluations", pa.list_(pa.int64()), nullable=False),
        pa.field("trace_utility", pa.list_(pa.float64()), nullable=False),
        pa.field("trace_seconds", pa.list_(pa.float64())),
        pa.field("cpu_seconds", pa.float64(), nullable=False),
        pa.field("host", pa.string(), nullable=False),
        pa.field("cpu_model", pa.string()),
        pa.field("answered", pa.bool_()),
        pa.field("wall_seconds", pa.float64()),
        pa.field("peak_memory", pa.int64()),
        pa.field("output", pa.string()),
    ],
    metadata={"compset_runner_format": str(FORMAT_VERSION)},
)


def refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError.at(
            path,
            None,
            f"has format version {version}, and this release knows only up to {FORMAT_VERSION}. "
            "Nothing was changed. Upgrade compset-runner, or choose another output folder.",
        )
