"""The instances that a request asks for: read, downloaded, generated, converted or ready-made."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from os import PathLike, fspath

from problems.data.from_python.instances import instance_from
from problems.errors import InputError
from problems.forms import Clauses
from problems.function import FunctionProblem
from problems.instance import Instance
from problems.problem import Problem
from problems.sources.finding import Found, find_instances
from runner.blame import blaming
from runner.code_hash import code_hash
from runner.content_hash import content_hash
from runner.planning.parameters import Parameters
from runner.request import values
from runner.request.component import Component, shown_name
from runner.request.request import GivenInstance, ProblemRequest
from runner.request.values import MISSING


def instance_keys(problem: Component) -> tuple[str, ...]:
    """The keys that describe the instances of a problem which reads none. Empty for any other.

    A function, or a class built from nothing but `n`, is *sized*: its instances are its sizes.
    """
    if problem.objects:
        return ("optimum",)
    made = problem.code.definition
    first = next(iter(Parameters.of(made, "").declared), None)
    is_sized = not isinstance(made, type) or (first == "n" and "n" in problem.parameters)
    return ("n", "optimum") if is_sized else ()


def instances_for(request: ProblemRequest, is_stored: bool = True) -> Found:
    """With `is_stored`, data in memory is named by its content, which takes a pass over it."""
    problem, name = request.problem, shown_name(request.problem.name)
    if instance_keys(problem):
        return Found(_own_instances(request, name, is_stored), {})
    if not request.instances:
        raise InputError(
            f"Say what to run {name} on: 'instances=[...]' takes files, folders, globs, "
            "and the names and generators that `python -m runner instances list` shows."
        )
    # The catalogue's optima under a built-in's name are for that problem alone.
    listed_as = f"your {name}" if problem.hides_built_in else name
    made = problem.code.definition
    read = partial(find_instances, listed_as, made, format=request.format, options=request.reading)
    with blaming(problem.code.files, f"reading instances of {name}"):
        given = [each for each in request.instances if isinstance(each, GivenInstance)]
        parts = [_given(request, each, read, is_stored) for each in given]
        parts.append(read([spec for spec in request.instances if isinstance(spec, str)]))
    left_out = {name: why for part in parts for name, why in part.left_out.items()}
    return Found([instance for part in parts for instance in part.instances], left_out)


def _given(
    request: ProblemRequest,
    given: GivenInstance,
    read: Callable[[list[str]], Found],
    is_stored: bool,
) -> Found:
    if isinstance(given.value, str | PathLike):
        found = read([fspath(given.value)])
        is_one = len(found.instances) == 1
        named = [
            replace(each, name=str(given) if is_one else f"{given}:{each.name}")
            for each in found.instances
        ]
        return Found(named, found.left_out)
    try:
        with request.reading.applied():
            instance = instance_from(
                given.value, request.problem.code.definition.data_type, given.n
            )
    except InputError as error:
        if not is_stored:
            raise
        raise InputError(
            f"Instance {given}: {error} Each entry of `instances` is one whole instance, so a "
            "single one needs brackets around it: instances=[data]."
        ) from error
    name = given.name or instance.name
    if is_stored and not (given.name or isinstance(given.value, Instance)):
        name = f"{type(instance.data).__name__.lower()}-{content_hash(instance.data)[:8]}"
    return Found([replace(instance, name=name)], {})


def _own_instances(request: ProblemRequest, name: str, is_stored: bool) -> list[Instance]:
    """An instance for each ready-made problem, or else for each size."""
    objects, parameters = request.problem.objects, request.problem.parameters
    if request.instances:
        raise InputError(
            f"{name} is already built, so it takes no instance. Pass its class instead."
            if objects
            else f"{name} is made from its size alone, so it takes no instances. Set the "
            "size with problem.n=50, or several with 'problem.n=[50,100]'."
        )
    if (optimum := parameters.get("optimum")) is not None:
        optimum = values.number("problem.optimum", optimum)
    if objects:
        return [_ready_made(problem, optimum, name if is_stored else None) for problem in objects]
    if (sizes := parameters.get("n", MISSING)) is MISSING and request.labels:
        sizes = len(request.labels)
    if sizes is MISSING:
        cure = "`n: 50` to its YAML file, or problem.n=50 to the command"
        cure = cure if request.problem.code.target else "n=50, say"
        raise InputError(f"{name} needs its number of elements: add {cure}.")
    counts = [values.element_count("problem.n", n) for n in values.axis("n", sizes)]
    return [Instance(f"{name}-{n}", n, optimum, range(n)) for n in dict.fromkeys(counts)]


def _ready_made(problem: Problem, optimum: float | None, prefix: str | None) -> Instance:
    """A built problem as an instance. Elements count from 0, or from 1 like a formula's."""
    name = "data"
    if prefix:
        name = f"{prefix}-{code_hash(problem).digest[:8]}"
    elif isinstance(problem, FunctionProblem):
        name = getattr(problem.function, "__name__", "utility")
    labels = None if isinstance(problem, Clauses) else range(getattr(problem, "n", 0))
    return Instance(name, problem, optimum, labels)
