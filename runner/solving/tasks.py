"""From what `solve` was given to problems that are ready to be searched."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from typing import Any

from problems.data.from_python.instances import instance_from
from problems.errors import InputError
from problems.function import FunctionProblem
from problems.instance import Instance
from runner.config import values
from runner.config.algorithm_specs import check_idle_parameters
from runner.config.library import Library
from runner.config.problem_instances import ProblemBuilder
from runner.config.settings import ProblemSettings
from runner.console import say
from runner.plan import Cell, ProblemInstance
from runner.solving.defaults import one_value_only, only_algorithm, solve_settings

_DEFAULT_SECONDS = 3.0


@dataclass(frozen=True)
class Task:
    cell: Cell
    """It has one seed."""
    labels: Sequence[Any] | None


def prepare(
    problem: str | Callable[[Any], float],
    source: Any,
    *,
    n: int | None = None,
    budget: Any = None,
    time: Any = None,
    seed: Any = 0,
    algorithm: str | None = None,
    optimum: float | None = None,
    format: str | None = None,
    overrides: Sequence[str] = (),
    config_dirs: Sequence[str | PathLike[str]] = (),
) -> list[Task]:
    if budget is None and time is None:
        time = _DEFAULT_SECONDS
    budget = values.LARGEST_COUNT if budget is None else values.count("budget", budget)
    time, seed = values.seconds("time", time), values.count("seed", seed, least=0)
    library = Library.including(config_dirs)
    if not (isinstance(problem, str) or callable(problem)):
        raise InputError("solve takes a problem's name, or a function, before the instance.")
    choice = solve_settings(
        library, problem if isinstance(problem, str) else None, algorithm, overrides
    )
    usual, large = (only_algorithm(library, settings) for settings in (choice.usual, choice.large))
    if optimum is not None:
        optimum = values.number("optimum", optimum)
    if n is not None:
        n = values.element_count("n", n)

    built: list[tuple[ProblemInstance, Sequence[Any] | None]] = []
    if callable(problem):
        function = _from_function(problem, source, n, choice.usual)
        built.append((function, range(function.problem.n)))
    else:
        builder = ProblemBuilder(library, choice.usual.name, choice.usual.problem)
        instances = _instances(builder, format or choice.usual.format, source, n)
        for note in builder.notes(instances):
            say(note)
        for instance in instances:
            # Only a problem that is built can tell its size.
            one = _built(library, choice.usual, instance)
            if (sized := choice.for_size(one.problem.n)).problem != choice.usual.problem:
                one = _built(library, sized, instance)
            built.append((one, instance.labels))
    if optimum is not None:
        if len(built) > 1:
            raise InputError(
                f"One optimum cannot hold for {len(built)} instances. Pick one, as in FILE:1."
            )
        built = [(replace(one, optimum=optimum), labels) for one, labels in built]
    used = [choice.for_size(one.problem.n) for one, _ in built]
    check_idle_parameters(library, used, choice.typed, say)
    tasks = []
    for (one, labels), settings in zip(built, used, strict=True):
        rules = replace(settings.rules[0], budget=budget, time_limit=time)
        spec = usual if settings is choice.usual else large
        tasks.append(Task(Cell(one, spec, rules, range(seed, seed + 1)), labels))
    return tasks


def _from_function(
    function: Callable[[Any], float], source: Any, n: int | None, settings: ProblemSettings
) -> ProblemInstance:
    if n is None or source is not None:
        raise InputError("A function takes no instance, but its size: solve(utility, n=50).")
    if settings.problem:
        raise InputError("A function given in Python takes its parameters by functools.partial.")
    name = getattr(function, "__name__", "utility")
    return ProblemInstance(settings.name, name, FunctionProblem(function, n), "{}", "", "", None)


def _built(library: Library, settings: ProblemSettings, instance: Instance) -> ProblemInstance:
    builder = ProblemBuilder(library, settings.name, settings.problem)
    if len(builder.points) > 1:
        raise one_value_only()
    return next(builder.build(instance))


def _instances(
    builder: ProblemBuilder, format: str | None, source: Any, n: int | None
) -> list[Instance]:
    is_named = isinstance(source, str | PathLike)
    if builder.is_sized:
        if source is not None:
            raise InputError(
                f"{builder.name} is made from its size alone, so it takes no instance."
            )
        return builder.find((), None, n).instances
    if source is None:
        raise InputError(f"Say what to solve: {builder.name} needs a file, or an instance's name.")
    if not is_named:
        return [instance_from(source, builder.imported.callable.data_type, n)]
    if n is not None:
        raise InputError("n is for data in memory. A file states its own size.")
    found = builder.find([fspath(source)], format)
    if not found.instances:
        raise InputError(found.advice() or f"{fspath(source)} holds no instance.")
    return found.instances
