"""From what `solve` was given to problems that are ready to be searched."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from typing import Any

from algorithms.program.program import OutsideSolver
from algorithms.specialist import skip_reason, specialist_in
from problems.data.from_python.instances import instance_from
from problems.errors import InputError
from problems.formats.options import READ_OPTIONS, ReadOptions
from problems.function import FunctionProblem
from problems.instance import Instance
from runner.config import values
from runner.config.algorithm_specs import check_idle_parameters
from runner.config.constraints import constraints_for
from runner.config.keywords import command_line_of
from runner.config.library import Library
from runner.config.problem_instances import ProblemBuilder, instance_notes
from runner.config.python_objects import with_algorithms
from runner.config.settings import ProblemSettings
from runner.console import say
from runner.plan import UNLIMITED, AlgorithmSpec, Cell, ProblemInstance
from runner.solving.defaults import SolveSettings, one_value_only, only_algorithm, solve_settings
from runner.solving.features import lacks_kernel
from runner.solving.options import SolveOptions

_DEFAULT_SECONDS = 3.0


@dataclass(frozen=True)
class Task:
    cell: Cell
    """It has one seed."""
    portfolio: Sequence[AlgorithmSpec]
    """The searches that several workers share out. The cell has the first."""
    options: SolveOptions
    has_limits: bool
    """Whether the user gave a budget or a time."""
    record: float | None
    """The value that came with the instance, whichever optimum was asked for."""

    @property
    def is_slow(self) -> bool:
        """Whether each evaluation is a call of the from-scratch utility."""
        is_general = specialist_in(self.cell.algorithm.built) is None
        return is_general and (lacks_kernel(self.cell.instance.problem) or self.options.answers > 1)


def prepare(
    problem: str | Mapping[str, Any] | Callable[[Any], float],
    source: Any,
    *,
    n: int | None = None,
    budget: Any = None,
    time: Any = None,
    seed: Any = 0,
    algorithm: Any = None,
    optimum: float | None = None,
    constraints: Mapping[str, Any] | None = None,
    maximise: bool = False,
    labels: Iterable[Any] | None = None,
    manner: SolveOptions | None = None,
    format: str | None = None,
    reading: Mapping[str, Any] | None = None,
    overrides: Sequence[str] = (),
    config_dirs: Sequence[str | PathLike[str]] = (),
) -> list[Task]:
    manner, has_limits = manner or SolveOptions(), budget is not None or time is not None
    budget = UNLIMITED if budget is None else values.count("budget", budget)
    time = values.seconds("time", time if has_limits else _DEFAULT_SECONDS)
    seed = values.count("seed", seed, least=0)
    optimum = None if optimum is None else values.number("optimum", optimum)
    n = None if n is None else values.element_count("n", n)
    names = None if labels is None else list(labels)
    choice = _settings(problem, algorithm, overrides, config_dirs)
    library, usual = choice.library, choice.usual
    only_algorithm(library, usual)  # A wrong name shows before a large file is read.

    instances: Sequence[Instance | None] = [None]
    if not callable(problem):
        typed = {key: choice.typed.get(key) for key in READ_OPTIONS} | _set(reading)
        options = ReadOptions.of(**typed)
        instances = _instances(library, usual, source, n, format or usual.format, options)
    elif source is not None or not (n := n or len(names or ())):
        raise InputError("A function takes no instance, but its size: solve(utility, n=50).")
    if optimum is not None and len(instances) > 1:
        raise InputError(
            f"One optimum cannot hold for {len(instances)} instances. Pick one, as in FILE:1."
        )

    def built(instance: Instance | None, settings: ProblemSettings) -> ProblemInstance:
        if instance is None:
            one = _from_function(problem, n, settings)
        else:
            one = next(_builder(library, settings).build(instance))
        return _labelled(_maximised(one) if values.flag("maximise", maximise) else one, names)

    tasks, used = [], []
    for instance in instances:
        one = built(instance, usual)  # Only a problem that is built can tell its features.
        bounds = constraints_for(usual.constraints | _set(constraints), one)
        fitting = choice.fitting(one.problem, bounds, budget, manner.workers)
        if manner.answers > 1:
            fitting = [pair for pair in fitting if specialist_in(pair[1].built) is None]
        if not fitting:
            general = choice.for_size(one.problem.n)
            fitting = [(general, only_algorithm(library, general))]
            one = one if general.problem == usual.problem else built(instance, general)
        used += [settings for settings, _ in fitting]
        portfolio = [spec for _, spec in fitting]
        stated = one.restricted_optimum if bounds.restricts else one.optimum
        one = replace(one, optimum=stated if optimum is None else optimum)
        rules = replace(used[-1].rules[0], budget=budget, time_limit=time)
        cell = Cell(one, portfolio[0], rules, range(seed, seed + 1), bounds)
        tasks.append(Task(cell, portfolio, manner, has_limits, stated))
        _check(tasks[-1], was_named=algorithm is not None)
    check_idle_parameters(library, used, choice.typed, say)
    if manner.output is not None and len(tasks) > 1:
        raise InputError(f"One output cannot hold {len(tasks)} instances. Pick one.")
    if not callable(problem):
        _tell_reading(_builder(library, usual), list(filter(None, instances)), manner)
    return tasks


def _settings(
    problem: Any, algorithm: Any, overrides: Sequence[str], folders: Sequence[str | PathLike[str]]
) -> SolveSettings:
    given: values.Tree = {}
    if isinstance(problem, Mapping) and isinstance(problem.get("name"), str):
        given = command_line_of({"problem": values.without(dict(problem), "name")}).keywords
        problem = problem["name"]
    if not (isinstance(problem, str) or callable(problem)):
        raise InputError("solve takes a problem's name, or a function, before the instance.")
    library = Library.including(folders)
    if algorithm is not None:
        library, (algorithm, *others) = with_algorithms(library, algorithm or "")
        if others:
            raise one_value_only()
    name = None if callable(problem) else problem
    return solve_settings(library, name, algorithm, overrides, given)


def _set(options: Mapping[str, Any] | None) -> dict[str, Any]:
    return {key: value for key, value in (options or {}).items() if value is not None}


def _check(task: Task, was_named: bool) -> None:
    cell, spec = task.cell, task.cell.algorithm
    if was_named and (reason := skip_reason(spec.built, cell.instance.problem, cell.constraints)):
        raise InputError(f"{spec.name} cannot run on {cell.instance.instance_name}: {reason}.")
    if isinstance(spec.built, OutsideSolver) and cell.rules.time_limit is None:
        raise InputError(f"{spec.name} counts no evaluations. Give it a time, as in --time 10.")
    if not task.is_slow and task.options.answers > 1:
        raise InputError(f"{spec.name} keeps one answer. For several, use a general search: ts.")
    if not task.is_slow and (idle := task.options.for_slow_utilities):
        raise InputError(
            f"{idle[0]} is for a utility that is a Python function, and "
            f"{cell.instance.problem_name} is searched in compiled code. Leave it out."
        )


def _from_function(function: Any, n: Any, settings: ProblemSettings) -> ProblemInstance:
    if settings.problem:
        raise InputError("A function given in Python takes its parameters by functools.partial.")
    name, problem = getattr(function, "__name__", "utility"), FunctionProblem(function, n)
    return ProblemInstance(settings.name, name, problem, "{}", "", "", None, labels=range(n))


def _maximised(one: ProblemInstance) -> ProblemInstance:
    problem = one.problem
    if type(problem) is FunctionProblem:
        return replace(one, problem=FunctionProblem(problem.function, problem.n, maximise=True))
    if not problem.maximise:
        raise InputError(
            f"maximise is for functions. {one.problem_name} has its own direction, which only "
            "its parameters can change, as problem.maximise=true does for qubo."
        )
    return one


def _labelled(one: ProblemInstance, labels: list[Any] | None) -> ProblemInstance:
    if labels is None:
        return one
    if len(labels) != one.problem.n:
        raise InputError(f"There are {len(labels):,} labels for {one.problem.n:,} elements.")
    if len(set(map(str, labels))) < len(labels):
        raise InputError("Two elements have the same label. Give each its own.")
    return replace(one, labels=labels)


def _builder(library: Library, settings: ProblemSettings) -> ProblemBuilder:
    builder = ProblemBuilder(library, settings.name, settings.problem)
    if len(builder.points) > 1:
        raise one_value_only()
    return builder


def _instances(
    library: Library,
    settings: ProblemSettings,
    source: Any,
    n: int | None,
    format: str | None,
    options: ReadOptions,
) -> list[Instance]:
    builder = _builder(library, settings)
    if builder.is_sized:
        if source is not None:
            raise InputError(
                f"{builder.name} is made from its size alone, so it takes no instance."
            )
        return builder.find((), None, n).instances
    if source is None:
        raise InputError(f"Say what to solve: {builder.name} needs a file, or an instance's name.")
    if not isinstance(source, str | PathLike):
        with options.applied():
            return [instance_from(source, builder.imported.callable.data_type, n)]
    if n is not None:
        raise InputError("n is for data in memory. A file states its own size.")
    found = builder.find([fspath(source)], format, options=options)
    if not found.instances:
        raise InputError(found.advice() or f"{fspath(source)} holds no instance.")
    return found.instances


def _tell_reading(builder: ProblemBuilder, instances: list[Instance], manner: SolveOptions) -> None:
    posed = [builder.posed(instance, builder.points[0]) for instance in instances]
    if manner.progress and not builder.is_sized:
        say("\n".join(instance.understood for instance in posed))
    for note in instance_notes(posed):
        say(note)
