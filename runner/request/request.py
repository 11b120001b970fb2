"""A sweep with every key checked and every name looked up, before any instance is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from itertools import product
from pathlib import Path
from typing import Any

from problems.constraints import Constraints
from problems.data.read_options import READ_OPTIONS, ReadOptions
from problems.errors import InputError
from runner.plan import UNLIMITED, ExecutorSettings, RunRules
from runner.request.component import Component
from runner.request.keys import ConstraintKeys, ProblemKeys, filled, keys_of
from runner.request.values import Tree, limit_cells


@dataclass(frozen=True, eq=False)
class GivenInstance:
    """Data from Python, or a file under a name of the user's."""

    value: Any
    name: str | None = None
    n: int | None = None
    """The number of elements, where edges or clauses leave some out."""
    place: int = 1
    """In the user's list, by which a message can speak of data that has no name."""

    def __str__(self) -> str:
        return self.name or f"number {self.place}"


@dataclass(frozen=True)
class ProblemRequest:
    """One problem's share of a sweep, or all that `solve` looks for."""

    problem: Component
    instances: tuple[str | GivenInstance, ...]
    algorithms: tuple[Component, ...]
    rules: tuple[RunRules, ...]
    seeds: range
    constraints: tuple[Tree, ...]
    """Each set of them that is to be tried. Elements are named as the instances name them."""
    reading: ReadOptions
    format: str | None
    optima: Tree | str | None
    labels: Sequence[Any] | None
    maximise: bool

    @classmethod
    def of(
        cls, problem: Component, algorithms: Sequence[Component], settings: Tree
    ) -> "ProblemRequest":
        """Build it from the checked values of the `ProblemKeys`."""
        constraints = _points(list(keys_of(ConstraintKeys)), settings)
        for point in constraints:
            # Sizes that contradict each other show before any instance is read.
            Constraints(**{name: point[name] for name in point if _is_axis(name)})
        rules = _points([field.name for field in fields(RunRules)], settings)
        return filled(
            cls,
            settings,
            problem=problem,
            instances=tuple(settings["instances"] or ()),
            algorithms=tuple(algorithms),
            rules=tuple(dict.fromkeys(map(_rules, rules))),
            seeds=range(settings["first_seed"], settings["first_seed"] + settings["seeds"]),
            constraints=tuple(constraints),
            reading=ReadOptions.of(**{key: settings[key] for key in READ_OPTIONS}),
        )


@dataclass(frozen=True)
class Request:
    problems: tuple[ProblemRequest, ...]
    output: Path
    executor: ExecutorSettings
    shard: tuple[int, int]
    max_failures: int
    focus: str | None
    report: bool
    dry_run: bool
    config_yaml: str = ""
    """The settings, to store beside the results."""
    command: tuple[str, ...] = ()
    """The arguments that would run it again."""
    call: str | None = None
    """In place of `command`, for a sweep from Python."""
    typed_optima: tuple[str, ...] = ()
    """The instances whose optimum was typed. A name that matches nothing is then an error."""
    notes: tuple[str, ...] = ()
    """Of settings that were typed, and have no effect."""
    revisions: dict[str, str] = field(default_factory=dict)
    """Those of its components. Building them adds to it."""
    may_skip_ray: bool = False
    """Whether Ray is the executor only because none was asked for."""


def _points(names: list[str], settings: Tree) -> list[Tree]:
    """Every combination of the values of these keys."""
    axes = [settings[name] if _is_axis(name) else [settings[name]] for name in names]
    limit_cells({f"values of {name}": len(axis) for name, axis in zip(names, axes, strict=True)})
    return [dict(zip(names, point, strict=True)) for point in product(*axes)]


def _is_axis(name: str) -> bool:
    return keys_of(ProblemKeys)[name].is_axis


def _rules(point: Tree) -> RunRules:
    rules = filled(RunRules, point, budget=point["budget"] or UNLIMITED)
    if point["budget"] is None and not rules.is_timed:
        raise InputError(
            "With budget=null a run might never end. Add cpu_limit=SECONDS or time_limit=SECONDS."
        )
    return rules
