"""A sweep's settings, merged and checked, before any instance is read."""

import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from problems.errors import InputError
from problems.formats.options import READ_OPTIONS, ReadOptions
from runner.config import values
from runner.config.command_line import CommandLine
from runner.config.composing import resolved
from runner.config.constraints import CONSTRAINT_KEYS, constraint_grid
from runner.config.executors import read_executor
from runner.config.layers import PROBLEM_KEYS, Layers, problem_layer, read_layers
from runner.config.library import Library, shown_name
from runner.config.problem_instances import ProblemBuilder
from runner.config.values import Tree, merged, without
from runner.plan import UNLIMITED, ExecutorSettings, RunRules

_MOST_SEEDS = 10**8


@dataclass(frozen=True)
class ProblemSettings:
    """One problem's share of a sweep."""

    name: str
    problem: Tree
    """`_target_` and the parameters, any of which may be an axis."""
    instances: tuple[str, ...]
    format: str | None
    optima: Tree | str | None
    algorithms: tuple[str, ...]
    algorithm: dict[str, Tree]
    """For every algorithm file, `_target_` and the parameters."""
    rules: tuple[RunRules, ...]
    seeds: range
    reading: ReadOptions
    constraints: Tree
    """Those that are set, as they were written. A size may be an axis."""


def read_problem(library: Library, name: str, settings: Tree) -> ProblemSettings:
    """From all the layers, merged."""
    tree = resolved(merged(settings, {"problem": {"name": shown_name(name)}}))
    tree = {key: tree.get(key) for key in PROBLEM_KEYS}
    first_seed = values.count("first_seed", tree["first_seed"], least=0)
    optima = tree["optima"]
    constraints = {key: tree[key] for key in CONSTRAINT_KEYS if tree[key] is not None}
    constraint_grid(constraints)
    return ProblemSettings(
        name=name,
        problem=without(tree["problem"], "name"),
        instances=values.names("instances", tree["instances"]) if tree["instances"] else (),
        format=values.optional_text("format", tree["format"]),
        optima=optima if isinstance(optima, dict) else _optima_file(optima),
        algorithms=values.names("algorithms", tree["algorithms"]),
        algorithm=_algorithm_sections(library, tree["algorithm"]),
        rules=_rules(tree),
        seeds=range(first_seed, first_seed + _seed_count(tree["seeds"])),
        reading=ReadOptions.of(**{key: tree[key] for key in READ_OPTIONS}),
        constraints=constraints,
    )


def _optima_file(value: Any) -> str | None:
    if value is not None and not isinstance(value, str):
        raise values.refusal("optima", value, "a CSV file, or set as optima.INSTANCE=VALUE")
    return value


def _seed_count(value: Any) -> int:
    if isinstance(value, list):
        raise InputError(
            "seeds is how many seeds to run, not a list of them: seeds=3 first_seed=5 runs "
            "seeds 5, 6 and 7."
        )
    return values.count("seeds", value, most=_MOST_SEEDS)


def _rules(tree: Tree) -> tuple[RunRules, ...]:
    limits = [values.seconds(key, tree[key]) for key in ("time_limit", "cpu_limit")]
    budgets = [_budget(budget, any(limits)) for budget in values.axis("budget", tree["budget"])]
    protocols = values.names("protocol", tree["protocol"])
    for protocol in protocols:
        Library().file("protocol", protocol)
    grid = (RunRules(protocol, budget, *limits) for protocol in protocols for budget in budgets)
    return tuple(dict.fromkeys(grid))


def _budget(value: Any, is_timed: bool) -> int:
    if value is None and not is_timed:
        raise InputError(
            "With budget=null a run might never end. Add cpu_limit=SECONDS or time_limit=SECONDS."
        )
    return UNLIMITED if value is None else values.count("budget", value)


def _algorithm_sections(library: Library, sections: Tree) -> dict[str, Tree]:
    files = library.names("algorithm")
    for name in sections:
        if name not in files:
            outer, _, inner = name.partition("_")
            if outer in files and inner in files:
                raise InputError(
                    f"algorithm.{name} has no parameters of its own, so that it stays paired "
                    f"with {inner}. Set algorithm.{inner}.KEY or algorithm.{outer}.KEY."
                )
            values.known_keys({name: None}, files, "algorithm.")
    return sections


@dataclass(frozen=True)
class SweepSettings:
    problems: tuple[ProblemSettings, ...]
    library: Library
    output: Path
    executor: ExecutorSettings
    shard: tuple[int, int]
    max_failures: int
    dry_run: bool
    focus: str | None
    typed: Tree
    """What the command line set, where a setting without effect is probably a slip."""
    command: tuple[str, ...]
    call: str | None = None


def read_sweep(command_line: CommandLine) -> SweepSettings:
    sweep = sweep_from(read_layers(command_line), command_line.library, command_line.arguments)
    return replace(sweep, call=command_line.call)


def sweep_from(layers: Layers, library: Library, command: tuple[str, ...]) -> SweepSettings:
    settings = merged(layers.filed, layers.typed)
    instances = _select_instances(settings, library)
    trees = {name: _problem_tree(layers, library, name, specs) for name, specs in instances.items()}
    if len(trees) > 1 and (given := without(settings.get("problem", {}), "name")):
        _drop_others_parameters(given, trees, library)
    problems = tuple(read_problem(library, name, tree) for name, tree in trees.items())

    # The sweep's own keys may refer to a problem's, as in output=outputs/${problem.name}.
    first = problems[0].name
    top = resolved(merged(trees[first], {"problem": {"name": shown_name(first)}}))
    output = values.optional_text("output", top["output"])
    default_output = Path("outputs", layers.experiment or "+".join(trees))
    return SweepSettings(
        problems=problems,
        library=library,
        output=Path(output).expanduser() if output else default_output,
        executor=read_executor(top["executor"]),
        shard=_shard(top["shard"]),
        max_failures=values.count("max_failures", top["max_failures"]),
        dry_run=values.flag("dry_run", top["dry_run"]),
        focus=values.optional_text("focus", top["focus"]),
        typed=layers.typed,
        command=command,
    )


def _problem_tree(layers: Layers, library: Library, name: str, specs: tuple[str, ...]) -> Tree:
    """The particular beats the general within a layer, and what was typed beats every file."""
    stack = [problem_layer(library, name)]
    for layer in (layers.filed, layers.typed):
        stack += [without(layer, "problems"), layer.get("problems", {}).get(name, {})]
    return merged(*stack, {"instances": list(specs)})


def _shard(value: Any) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", str(value))
    if match is None or int(match[2]) == 0:
        raise values.refusal("shard", value, "I/N, such as 0/4 for the first of four shares")
    index, shares = int(match[1]), int(match[2])
    if index >= shares:
        raise InputError(
            f"shard={value}: shares count from 0, so they are 0/{shares} to {shares - 1}/{shares}."
        )
    return index, shares


def _select_instances(settings: Tree, library: Library) -> dict[str, tuple[str, ...]]:
    """The top-level `problem` and `instances` narrow or replace the experiment's own."""
    listed = {
        name: _specs(f"problems.{name}.instances", own.get("instances"))
        for name, own in settings["problems"].items()
    }
    if (chosen := settings.get("problem", {}).get("name")) is not None:
        # An experiment on one problem lends its instances to another.
        lent = next(iter(listed.values())) if len(listed) == 1 else ()
        listed = {name: listed.get(name) or lent for name in values.names("problem", chosen)}
    if selects_nothing(settings):
        raise InputError(
            f"Say what to run: +experiment=NAME ({', '.join(library.files('experiment'))}), or "
            "problem=NAME with 'instances=[...]'. See python -m runner --help."
        )
    wanted = _specs("instances", settings.get("instances"))
    if not wanted:
        return listed
    selected: dict[str, list[str]] = {name: [] for name in listed}
    for spec in wanted:
        matches = {name: _matching(spec, specs) for name, specs in listed.items()}
        if not any(matches.values()):
            if chosen is None and len(listed) > 1:
                raise _unclaimed(spec, listed)
            matches = {name: [spec] for name in listed}
        for name, specs in matches.items():
            selected[name] += specs
    if chosen is not None:  # A problem that was asked for by name is never dropped.
        selected = {name: specs or list(wanted) for name, specs in selected.items()}
    return {name: tuple(dict.fromkeys(specs)) for name, specs in selected.items() if specs}


def selects_nothing(settings: Tree) -> bool:
    return not settings["problems"] and settings["problem"].get("name") is None


def _specs(key: str, value: object) -> tuple[str, ...]:
    return () if value is None else values.names(key, value)


def _matching(pattern: str, specs: tuple[str, ...]) -> list[str]:
    folded = pattern.casefold()
    return [spec for spec in specs if spec == pattern or fnmatchcase(spec.casefold(), folded)]


def _unclaimed(spec: str, listed: dict[str, tuple[str, ...]]) -> InputError:
    known = [name for specs in listed.values() for name in specs]
    return InputError(
        f"{InputError.unknown('instance', spec, known)} The experiment spans "
        f"{', '.join(listed)}: for an instance that it does not list, add problem=NAME."
    )


def _drop_others_parameters(given: Tree, trees: dict[str, Tree], library: Library) -> None:
    """In a sweep over several problems, `problem.KEY` goes to those that have that parameter."""
    keys = {
        name: ProblemBuilder(library, name, tree["problem"]).keys for name, tree in trees.items()
    }
    values.known_keys(given, {key for own in keys.values() for key in own}, "problem.")
    for name, own in keys.items():
        trees[name]["problem"] = without(trees[name]["problem"], *without(given, *own))
