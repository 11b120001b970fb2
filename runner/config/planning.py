"""From a sweep's settings to the cells of its grid."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from algorithms.program.engine import require_time_limit
from algorithms.program.program import OutsideSolver
from problems.constraints import Constraints
from problems.errors import InputError
from runner.config.algorithm_specs import build_algorithms, check_idle_parameters
from runner.config.command_line import CommandLine
from runner.config.composing import resolved
from runner.config.constraints import constraint_grid, constraints_for
from runner.config.fitting import Misfits
from runner.config.layers import algorithm_layer, read_layers
from runner.config.library import shown_name
from runner.config.optima import read_optima
from runner.config.problem_instances import ProblemBuilder
from runner.config.settings import ProblemSettings, SweepSettings, selects_nothing, sweep_from
from runner.config.snapshot import as_yaml, snapshot
from runner.config.values import merged, without
from runner.console import say, some_of
from runner.plan import AlgorithmSpec, Cell, Plan, ProblemInstance


def check_sweep(
    sweep: SweepSettings, tell: Callable[[str], None] = say
) -> list[tuple[ProblemSettings, ProblemBuilder, list[AlgorithmSpec]]]:
    """All that can be checked and built without reading or downloading an instance."""
    checked = []
    for settings in sweep.problems:
        builder = ProblemBuilder(sweep.library, settings.name, settings.problem)
        builder.check(settings.format)
        checked.append((settings, builder, build_algorithms(sweep.library, settings)))
    for settings, _, specs in checked:
        for spec, rules in product(specs, settings.rules):
            if isinstance(spec.built, OutsideSolver):
                require_time_limit(spec.name, rules.time_limit, rules.cpu_limit)
    _check_focus(sweep.focus, [spec for _, _, specs in checked for spec in specs])
    check_idle_parameters(sweep.library, sweep.problems, sweep.typed, tell)
    for name in without(
        sweep.typed.get("problems", {}), *(settings.name for settings in sweep.problems)
    ):
        tell(f"problems.{name} is set, but {name} is not among the problems.")
    return checked


def _check_focus(focus: str | None, specs: Sequence[AlgorithmSpec]) -> None:
    names = list(dict.fromkeys(spec.name for spec in specs))
    if focus is not None and shown_name(focus) not in names:
        raise InputError(f"focus={focus} must name an algorithm that runs: {', '.join(names)}.")


def plan_sweep(sweep: SweepSettings, tell: Callable[[str], None] = say) -> Plan:
    checked = check_sweep(sweep, tell)
    optima = {repr(settings.optima): read_optima(settings.optima) for settings in sweep.problems}

    cells: list[Cell] = []
    left_out: dict[str, str] = {}
    advice: dict[str, None] = {}
    misfits = Misfits(sweep.library)
    for settings, builder, specs in checked:
        found = builder.find(settings.instances, settings.format, options=settings.reading)
        if found.left_out:
            left_out |= found.left_out
            advice[found.advice()] = None
        for note in builder.notes(found.instances):
            tell(note)
        instances = builder.build_distinct(found.instances, optima[repr(settings.optima)], tell)
        posed = _constrained(instances, settings, tell)
        cells += [
            Cell(instance, spec, rules, settings.seeds, constraints)
            for (instance, constraints), rules, spec in product(posed, settings.rules, specs)
            if misfits.admits(instance, spec, constraints)
        ]
    advice |= dict.fromkeys(misfits.notes())
    if not cells:
        raise InputError("\n".join(["There is nothing to run.", *advice]))
    for note in advice:
        tell(note)
    _check_focus(sweep.focus, [cell.algorithm for cell in cells])
    typed = sweep.typed.get("optima")
    for stated in optima.values():
        for note in stated.review(list(typed) if isinstance(typed, dict) else [], list(left_out)):
            tell(note)

    return Plan(
        cells=tuple(cells),
        output=sweep.output,
        executor=sweep.executor,
        shard=sweep.shard,
        max_failures=sweep.max_failures,
        plugins=_importable([file for cell in cells for file in cell.files]),
        config_yaml=snapshot(sweep),
        command=sweep.command,
        left_out=left_out,
        focus=sweep.focus and shown_name(sweep.focus),
        call=sweep.call,
    )


def _constrained(
    instances: Sequence[ProblemInstance], settings: ProblemSettings, tell: Callable[[str], None]
) -> Iterator[tuple[ProblemInstance, Constraints]]:
    """Each instance under each of the constraints, with the optimum that holds there."""
    grid = constraint_grid(settings.constraints)
    dropped: dict[str, None] = {}
    for instance in instances:
        restricted = instance
        if instance.restricted_optimum != instance.optimum:
            restricted = replace(instance, optimum=instance.restricted_optimum)
        for constraints in dict.fromkeys(constraints_for(point, instance) for point in grid):
            if constraints.restricts and restricted is not instance:
                dropped[instance.instance_name] = None
            yield (restricted if constraints.restricts else instance), constraints
    if dropped:
        tell(
            f"The known optimum of {some_of(list(dropped))} does not hold under constraints, and "
            "is left out. To set a target, add optima.NAME=VALUE."
        )


def _importable(files: Sequence[Path]) -> tuple[Path, ...]:
    by_stem: dict[str, Path] = {}
    for file in files:
        if by_stem.setdefault(file.stem, file) != file:
            raise InputError(f"{file} and {by_stem[file.stem]} have one name. Rename either.")
    return tuple(by_stem.values())


def shown_config(command_line: CommandLine) -> str:
    """With no problem chosen, the defaults of every key and algorithm."""
    layers = read_layers(command_line)
    settings = merged(layers.filed, layers.typed)
    if selects_nothing(settings):
        limits = resolved({key: settings[key] for key in ("budget", "cpu_limit")})
        return as_yaml(
            merged(settings, limits, algorithm_layer(command_line.library), layers.typed)
        )
    sweep = sweep_from(layers, command_line.library, command_line.arguments)
    check_sweep(sweep)
    return snapshot(sweep)
