"""What to tune and on which runs, all checked before the first run."""

import random
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from problems.errors import InputError
from runner.config.components import AlgorithmNames
from runner.config.composing import read_option
from runner.config.invocation import Invocation
from runner.config.layers import Layers, read_layers
from runner.config.overrides import parse_overrides
from runner.config.parameters import as_taken
from runner.config.settings import problem_settings, read_request, select_instances
from runner.config.spaces import Spaces, take_spaces
from runner.config.sweeps import Choice
from runner.plan import Cell, Plan
from runner.planning.grid import plan_sweep
from runner.request.component import INNER, Component
from runner.request.keys import TuningKeys, checked, keys_of
from runner.request.request import Request
from runner.request.values import MISSING, Tree, merged, without
from runner.tuning.tunable import Tunable, tunable

_FIRST_TRAINING_SEED = 10**6
"""Far from the seeds of ordinary sweeps, so that those never repeat a training run."""


@dataclass(frozen=True)
class Split:
    """The training and test instances, by hash of content, so that no copy is on both sides."""

    training: tuple[str, ...]
    test: tuple[str, ...]
    training_seeds: range

    @property
    def shares_the_instance(self) -> bool:
        return self.training == self.test


@dataclass(frozen=True)
class Tuning:
    invocation: Invocation
    layers: Layers
    request: Request
    plan: Plan
    """Every algorithm at its defaults on every instance, with the test's seeds."""
    tunables: tuple[Tunable, ...]
    split: Split
    trials: int
    seed: int

    @property
    def output(self) -> Path:
        return self.request.output

    def cells_on(self, hashes: tuple[str, ...], algorithm: str | None = None) -> list[Cell]:
        """The cells on these instances, in the order of the hashes."""
        place = {content: position for position, content in enumerate(hashes)}
        cells = (cell for cell in self.plan.cells if cell.instance.instance_hash in place)
        chosen = (cell for cell in cells if algorithm in (None, cell.algorithm.name))
        return sorted(chosen, key=lambda cell: place[cell.instance.instance_hash])

    def names_of(self, hashes: tuple[str, ...]) -> list[str]:
        wanted = set(hashes)
        instances = (cell.instance for cell in self.plan.cells)
        return list(dict.fromkeys(i.instance_name for i in instances if i.instance_hash in wanted))


def read_tuning(invocation: Invocation) -> Tuning:
    invocation, own = _take_own_keys(invocation)
    invocation, spaces = take_spaces(invocation)
    invocation, *others = replace(
        invocation, command=("tune", *invocation.command)
    ).per_experiment()
    layers = _layers_of_defaults(invocation, spaces, has_others=bool(others))
    request = _request_of_defaults(invocation, layers, spaces)
    (problem,) = request.problems
    spaces = _as_taken(spaces, problem.algorithms)
    found = [
        tunable(list(variants), spaces, own["cost"], problem.rules[0].is_timed)
        for _, variants in groupby(problem.algorithms, attrgetter("name"))
    ]
    plan = plan_sweep(request)
    split = split_of(plan, own["test_share"], own["tuning_seed"])
    tunables = tuple(filter(None, found))
    tuning = Tuning(
        invocation, layers, request, plan, tunables, split, own["trials"], own["tuning_seed"]
    )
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


def with_typed(layers: Layers, problem: str, **settings: Any) -> Layers:
    """The layers with these settings for the problem, above all others."""
    return replace(layers, typed=merged(layers.typed, {"problems": {problem: settings}}))


def _as_taken(spaces: Spaces, algorithms: Iterable[Component]) -> Spaces:
    """The spaces, with each choice's words read as its parameter takes them."""
    code = {part.section: part.code.definition for each in algorithms for part in each.parts()}
    taken = dict(spaces)
    for (section, key), space in spaces.items():
        if isinstance(space, Choice):
            options = as_taken(code[section], {key: list(space.options)}, "")[key]
            taken[section, key] = replace(space, options=tuple(options))
    return taken


def _take_own_keys(invocation: Invocation) -> tuple[Invocation, Tree]:
    own = keys_of(TuningKeys)
    typed = [each for each in invocation.overrides if each.partition("=")[0].lstrip("+") in own]
    rest = replace(
        invocation,
        overrides=tuple(each for each in invocation.overrides if each not in typed),
        keywords=without(invocation.keywords, *own),
    )
    return rest, checked(TuningKeys, merged(invocation.keywords, *parse_overrides(typed)))


def _layers_of_defaults(invocation: Invocation, spaces: Spaces, has_others: bool) -> Layers:
    """The settings, in which only the tuned algorithms run unless the user has listed others."""
    layers, library = read_layers(invocation), invocation.library
    (name, instances), *rest = select_instances(merged(layers.filed, layers.typed), library).items()
    if rest or has_others:
        raise InputError("A setting is tuned for one problem. Choose it with problem=NAME.")
    names = AlgorithmNames(library, problem_settings(layers, library, name, instances)["algorithm"])
    tuned = list(dict.fromkeys(section for section, _ in spaces))
    typed = merged(layers.typed, layers.typed.get("problems", {}).get(name, {}))
    if "algorithms" in typed or any(map(names.needs_inner, tuned)):
        return layers
    return with_typed(layers, name, algorithms=tuned)


def _request_of_defaults(invocation: Invocation, layers: Layers, spaces: Spaces) -> Request:
    request = read_request(invocation, layers)
    if request.shard != (0, 1):
        raise InputError("Tuning has no shards. For many machines, set executor.address.")
    running = [part for each in request.problems[0].algorithms for part in each.parts()]
    for section in {section for section, _ in spaces} - {part.section for part in running}:
        for meant in (part.section for part in running if part.name == section):
            raise InputError(f"{section} is only a name for {meant}: tune algorithm.{meant}.KEY.")
        wraps = read_option(invocation.library, "algorithm", section).get(INNER) is MISSING
        raise InputError(
            f"algorithm.{section} is to be tuned, but it is not among the algorithms. "
            f"Add {section + '_ts' * wraps} to algorithms=[...]."
        )
    if layers.typed.get("output"):
        return request
    return read_request(invocation, with_output(layers, f"{request.output}-tuning"))


def with_output(layers: Layers, folder: str | Path) -> Layers:
    return replace(layers, typed=layers.typed | {"output": str(folder)})
