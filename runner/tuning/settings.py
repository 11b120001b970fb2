"""What to tune and on which runs, all checked before the first run."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

from problems.errors import InputError
from runner.analysis.sample import Cost
from runner.config import values
from runner.config.algorithm_specs import AlgorithmBuilder, sections_used
from runner.config.command_line import CommandLine
from runner.config.keywords import command_line_of
from runner.config.overrides import parse_overrides
from runner.config.planning import plan_sweep
from runner.config.settings import SweepSettings, read_sweep
from runner.config.spaces import Spaces, take_spaces
from runner.config.values import Tree, merged, without
from runner.plan import Cell, Plan
from runner.tuning.tunable import Tunable, tunable

_DEFAULTS: Tree = {"trials": 64, "test_share": 0.5, "tuning_seed": 0, "cost": None}
_FIRST_TRAINING_SEED = 10**6
"""Far from the seeds of ordinary sweeps, so that those never repeat a training run."""


@dataclass(frozen=True)
class Split:
    """Instances go by the hash of their content, so no copy of one is on both sides."""

    training: tuple[str, ...]
    test: tuple[str, ...]
    training_seeds: range

    @property
    def shares_the_instance(self) -> bool:
        return self.training == self.test


@dataclass(frozen=True)
class Tuning:
    sweep: SweepSettings
    plan: Plan
    """Every algorithm at its defaults on every instance, with the test's seeds."""
    tunables: tuple[Tunable, ...]
    split: Split
    trials: int
    seed: int

    @property
    def output(self) -> Path:
        return self.sweep.output

    def cells_on(self, hashes: tuple[str, ...], algorithm: str | None = None) -> list[Cell]:
        """In the order of the hashes."""
        place = {content: position for position, content in enumerate(hashes)}
        cells = (cell for cell in self.plan.cells if cell.instance.instance_hash in place)
        chosen = (cell for cell in cells if algorithm in (None, cell.algorithm.name))
        return sorted(chosen, key=lambda cell: place[cell.instance.instance_hash])

    def names_of(self, hashes: tuple[str, ...]) -> list[str]:
        wanted = set(hashes)
        instances = (cell.instance for cell in self.plan.cells)
        return list(dict.fromkeys(i.instance_name for i in instances if i.instance_hash in wanted))


def command_line_from_python(keys: Mapping[str, Any]) -> CommandLine:
    command_line = command_line_of(keys)
    call = (command_line.call or "").replace("runner.sweep", "runner.tune", 1)
    return replace(command_line, call=call)


def read_tuning(command_line: CommandLine) -> Tuning:
    command_line, own = _take_own_keys(command_line)
    trials = values.count("trials", own["trials"])
    seed = values.count("tuning_seed", own["tuning_seed"], least=0, most=2**32 - 1)
    if not 0 < (test_share := values.number("test_share", own["test_share"])) < 1:
        raise values.refusal("test_share", test_share, "above 0 and below 1")
    if own["cost"] not in (None, *get_args(Cost)):
        raise InputError.unknown("cost", str(own["cost"]), get_args(Cost))
    command_line, spaces = take_spaces(command_line)
    sweep = _sweep_of_defaults(command_line, spaces)
    (problem,) = sweep.problems
    builder = AlgorithmBuilder(sweep.library, problem.algorithm)
    is_timed = bool(problem.rules[0].time_limit or problem.rules[0].cpu_limit)
    found = [tunable(builder, name, spaces, own["cost"], is_timed) for name in problem.algorithms]
    plan = plan_sweep(sweep)
    split = split_of(plan, test_share, seed)
    tuning = Tuning(sweep, plan, tuple(each for each in found if each.spaces), split, trials, seed)
    for each in tuning.tunables:
        for side, hashes in (("training", split.training), ("test", split.test)):
            if not tuning.cells_on(hashes, each.default.name):
                raise InputError(
                    f"{each.name} serves none of the {side} instances. Give it others, or leave "
                    "it out of the algorithms."
                )
    return tuning


def split_of(plan: Plan, test_share: float, seed: int) -> Split:
    hashes = sorted({cell.instance.instance_hash for cell in plan.cells})
    random.Random(seed).shuffle(hashes)
    tested = min(max(1, round(test_share * len(hashes))), max(1, len(hashes) - 1))
    seeds = plan.cells[0].seeds
    first = max(_FIRST_TRAINING_SEED, seeds.stop)
    training = hashes[tested:] or hashes
    return Split(tuple(training), tuple(hashes[:tested]), range(first, first + len(seeds)))


def _take_own_keys(command_line: CommandLine) -> tuple[CommandLine, Tree]:
    typed = [o for o in command_line.overrides if o.partition("=")[0].lstrip("+") in _DEFAULTS]
    given = {key: value for key, value in command_line.keywords.items() if key in _DEFAULTS}
    rest = replace(
        command_line,
        overrides=tuple(o for o in command_line.overrides if o not in typed),
        keywords=without(command_line.keywords, *_DEFAULTS),
    )
    return rest, merged(_DEFAULTS, given, *parse_overrides(typed))


def _sweep_of_defaults(command_line: CommandLine, spaces: Spaces) -> SweepSettings:
    sweep = read_sweep(command_line.per_experiment()[0])
    if len(sweep.problems) > 1 or len(command_line.per_experiment()) > 1:
        raise InputError("A setting is tuned for one problem. Choose it with problem=NAME.")
    if sweep.shard != (0, 1):
        raise InputError("Tuning has no shards. For many machines, set executor.address.")
    (problem,) = sweep.problems
    named = list(dict.fromkeys(name for name, _ in spaces))
    builder = AlgorithmBuilder(sweep.library, problem.algorithm)
    typed = merged(sweep.typed, sweep.typed.get("problems", {}).get(problem.name, {}))
    if "algorithms" not in typed and not any(map(builder.needs_inner, named)):
        problem = replace(problem, algorithms=tuple(named))
    for name in named:
        if name not in sections_used(sweep.library, problem):
            example = f"{name}_ts" if builder.needs_inner(name) else name
            raise InputError(
                f"algorithm.{name} is to be tuned, but it is not among the algorithms. "
                f"Add {example} to algorithms=[...]."
            )
    output = sweep.output if typed.get("output") else Path(f"{sweep.output}-tuning")
    return replace(sweep, problems=(problem,), output=output, command=("tune", *sweep.command))
