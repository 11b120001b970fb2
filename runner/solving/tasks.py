"""From what `solve` was given to problems that are ready to be searched."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from problems.data.from_python.instances import instance_from
from problems.errors import InputError
from problems.function import FunctionProblem
from problems.instance import Instance
from runner.config import values
from runner.config.contenders import Contender
from runner.config.library import Library
from runner.config.line_up import check_idle_parameters
from runner.config.notes import instance_notes
from runner.config.part import Part
from runner.config.problem_recipe import ProblemRecipe
from runner.config.single import SolvingParts, one_value_only, only_contender, solving_parts
from runner.config.subjects import find_for
from runner.console import say
from runner.plan import Subject

# Nothing is stored, so no hash has to tell instances apart.
_NO_HASH = ""

_Labelled = tuple[Subject, Sequence[Any] | None]


@dataclass(frozen=True)
class Task:
    subject: Subject
    labels: Sequence[Any] | None
    contender: Contender
    protocol: str
    files: tuple[Path, ...]
    """The plug-ins in use."""


def prepare(
    problem: str | Callable[[Any], float],
    source: Any,
    *,
    n: int | None = None,
    algorithm: str | None = None,
    optimum: float | None = None,
    format: str | None = None,
    overrides: Sequence[str] = (),
    config_dirs: Sequence[str | PathLike[str]] = (),
) -> list[Task]:
    library = Library.including(config_dirs)
    if not (isinstance(problem, str) or callable(problem)):
        raise InputError("solve takes a problem's name, or a function, before the instance.")
    parts = solving_parts(
        library, problem if isinstance(problem, str) else None, algorithm, overrides
    )
    usual, large = (only_contender(library, part) for part in (parts.usual, parts.large))
    if optimum is not None:
        optimum = values.number("optimum", optimum)
    if n is not None:
        n = values.element_count("n", n)

    files = (*usual.files, *large.files)
    if callable(problem):
        built = [_from_function(problem, source, n, parts.usual)]
    else:
        recipe = ProblemRecipe(library, parts.usual.name, parts.usual.problem)
        reading = replace(parts.usual, format=format or parts.usual.format)
        built = _from_instances(library, parts, recipe, _instances(recipe, reading, source, n))
        files += recipe.target.files
    if optimum is not None:
        if len(built) > 1:
            raise InputError(
                f"One optimum cannot hold for {len(built)} instances. Pick one, as in FILE:1."
            )
        built = [(replace(subject, optimum=optimum), labels) for subject, labels in built]
    used = [parts.for_size(subject.problem.n) for subject, _ in built]
    check_idle_parameters(library, used, parts.typed, say)
    return [
        Task(subject, labels, usual if part is parts.usual else large, part.protocols[0], files)
        for (subject, labels), part in zip(built, used, strict=True)
    ]


def _from_function(
    function: Callable[[Any], float], source: Any, n: int | None, part: Part
) -> _Labelled:
    if n is None or source is not None:
        raise InputError("A function takes no instance, but its size: solve(utility, n=50).")
    if part.problem:
        raise InputError("A function given in Python takes its parameters by functools.partial.")
    name = getattr(function, "__name__", "utility")
    return Subject(part.name, name, FunctionProblem(function, n), "{}", "", _NO_HASH, None), range(
        n
    )


def _from_instances(
    library: Library, parts: SolvingParts, recipe: ProblemRecipe, instances: list[Instance]
) -> list[_Labelled]:
    for note in instance_notes(instances):
        say(note)
    built: list[_Labelled] = []
    for instance in instances:
        # Only a problem that is built can tell its size.
        subject = _only_subject(recipe, instance)
        part = parts.for_size(subject.problem.n)
        if part.problem != parts.usual.problem:
            subject = _only_subject(ProblemRecipe(library, part.name, part.problem), instance)
        built.append((subject, instance.labels))
    return built


def _only_subject(recipe: ProblemRecipe, instance: Instance) -> Subject:
    points = recipe.points()
    if len(points) > 1:
        raise one_value_only()
    return next(recipe.build(instance, _NO_HASH, points))


def _instances(recipe: ProblemRecipe, part: Part, source: Any, n: int | None) -> list[Instance]:
    is_named = isinstance(source, str | PathLike)
    if recipe.is_sized:
        if source is not None:
            raise InputError(f"{part.name} is made from its size alone, so it takes no instance.")
        return recipe.own_instances(n)
    if source is None:
        raise InputError(f"Say what to solve: {part.name} needs a file, or an instance's name.")
    if not is_named:
        return [instance_from(source, recipe.target.callable.data_type, n)]
    if n is not None:
        raise InputError("n is for data in memory. A file states its own size.")
    found = find_for(replace(part, instances=(fspath(source),)), recipe)
    if not found.instances:
        raise InputError(found.advice() or f"{fspath(source)} holds no instance.")
    return found.instances
