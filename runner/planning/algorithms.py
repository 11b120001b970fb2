"""Builds each algorithm at every point of its parameters' grid."""

import dataclasses
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from algorithms.algorithm import Algorithm
from algorithms.function import FunctionAlgorithm
from algorithms.program.build import digest_of
from algorithms.program.placeholders import as_stored
from algorithms.program.program import OutsideSolver, Program
from problems.errors import InputError
from runner.blame import blaming
from runner.meaning import meaning_of_files
from runner.plan import AlgorithmSpec
from runner.planning.parameters import Parameters, canonical_json, in_brief, without_added_defaults
from runner.request.component import INNER, Component, shown_name
from runner.request.values import Tree, limit_cells, section, without


def build_algorithms(algorithms: Sequence[Component]) -> list[AlgorithmSpec]:
    """Every distinct variant of the algorithms, in order."""
    limit_cells({"variants of the algorithms": count_variants(algorithms)})
    specs = (spec for algorithm in algorithms for spec in _variants(algorithm))
    return list({(spec.name, spec.params, spec.revision): spec for spec in specs}.values())


def count_variants(algorithms: Iterable[Component]) -> int:
    """How many `build_algorithms` would build, with any that turn out alike."""
    return sum(
        parameters_of(each).count(_given(each), each.defaults) * (count_variants(each.inner) or 1)
        for each in algorithms
    )


def parameters_of(algorithm: Component) -> Parameters:
    made, prefix = algorithm.code.definition, f"algorithm.{algorithm.section}."
    if not isinstance(made, Algorithm):
        parameters = Parameters.of(made, prefix, skip=0 if _is_class(made) else 1)
    elif dataclasses.is_dataclass(made):
        parameters = Parameters.of(type(made), prefix)
    else:
        parameters = Parameters(prefix, {}, takes_any=False, takes_one=False)
    return parameters.with_untyped(_placeholders(algorithm))


def _placeholders(algorithm: Component) -> Tree:
    """A program's `parameters`. They are set by their own names, as a function's are."""
    made = algorithm.code.definition
    if not issubclass(made if isinstance(made, type) else type(made), Program):
        return {}
    key = f"algorithm.{algorithm.section}.parameters"
    return dict(made.parameters or ()) | section(key, algorithm.parameters.get("parameters"))


def _given(algorithm: Component) -> Tree:
    if placeholders := _placeholders(algorithm):
        return placeholders | without(algorithm.parameters, "parameters")
    return algorithm.parameters


def _variants(algorithm: Component) -> Iterator[AlgorithmSpec]:
    parameters, given = parameters_of(algorithm), _given(algorithm)
    inners: Sequence[AlgorithmSpec | None] = build_algorithms(algorithm.inner)
    for inner in inners or [None]:
        if isinstance(algorithm.code.definition, Algorithm):
            points = parameters.points_beside_defaults(given)
        else:
            wrapped = {INNER: inner.built} if inner else {}
            points = parameters.combinations(given | wrapped, algorithm.defaults)
        for point in points:
            yield _spec(algorithm, parameters, point, inner)


def _spec(
    algorithm: Component, parameters: Parameters, point: Tree, inner: AlgorithmSpec | None
) -> AlgorithmSpec:
    code, built = algorithm.code, _construct(algorithm, point)
    if isinstance(code.definition, Algorithm):
        settled = _fields_of(built, point)
    else:
        settled = _settled(built, parameters.completed(point))
        settled = without_added_defaults(code.definition, settled)
        if code.target is None or type(built) is FunctionAlgorithm:
            settled = in_brief(settled, point)
    revision, files, modules = algorithm.revision, code.files, code.modules
    if isinstance(built, OutsideSolver):
        if own := {name: as_stored(value) for name, value in built.settings().items()}:
            settled = without(settled, "parameters") | own
        with _naming(algorithm.name):
            built = built.located(algorithm.folders)
            revision += f"+{_fingerprint(algorithm, built)}"
    if inner:
        settled[INNER] = json.loads(inner.params)
        revision, files = f"{revision}+{inner.revision}", files + inner.files
        modules |= inner.modules
    name, params = shown_name(algorithm.name), canonical_json(settled)
    return AlgorithmSpec(name, built, params, algorithm.base, revision, files, modules)


def _fingerprint(algorithm: Component, solver: OutsideSolver) -> str:
    if not isinstance(solver, Program):
        return solver.fingerprint()

    def meaning(path: str) -> bytes:
        return meaning_of_files([Path(path)]).encode() if path.endswith(".py") else digest_of(path)

    exact = solver.fingerprint()  # It comes first, since it explains a file that cannot be read.
    return algorithm.first_revision(solver.fingerprint(meaning), exact)


def _is_class(made: Any) -> bool:
    return isinstance(made.func if isinstance(made, partial) else made, type)


def _construct(algorithm: Component, point: Tree) -> Algorithm:
    made: Any = algorithm.code.definition
    if names := _placeholders(algorithm):
        point = without(point, *names) | {"parameters": {name: point[name] for name in names}}
    built: Algorithm
    with blaming(algorithm.code.files, f"building {algorithm.name}"), _naming(algorithm.name):
        if isinstance(algorithm.code.definition, Algorithm):
            built = dataclasses.replace(made, **point) if point else made
        else:
            built = made(**point) if _is_class(made) else FunctionAlgorithm(made, point)
    return built


def _fields_of(algorithm: Algorithm, point: Tree) -> Tree:
    """The parameters of an algorithm that was given as an object."""
    if not dataclasses.is_dataclass(algorithm):
        return {}
    names = [field.name for field in dataclasses.fields(algorithm) if field.init]
    settled = {name: getattr(algorithm, name) for name in names}
    inner = {name: _fields_of(v, {}) for name, v in settled.items() if isinstance(v, Algorithm)}
    return in_brief(without_added_defaults(type(algorithm), settled), point) | inner


def _settled(algorithm: Algorithm, arguments: Tree) -> Tree:
    """The arguments as the algorithm holds them, since a dataclass may normalise its fields."""
    if type(algorithm) is FunctionAlgorithm or not dataclasses.is_dataclass(algorithm):
        return arguments
    return {name: getattr(algorithm, name, value) for name, value in arguments.items()}


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
