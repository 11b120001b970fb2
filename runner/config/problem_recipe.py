"""From a problem's name and parameters to problems built on instances."""

from collections.abc import Iterator, Sequence
from functools import partial
from inspect import getattr_static
from typing import Any

from problems.errors import InputError
from problems.formats import readers
from problems.function import FunctionProblem
from problems.instance import Instance
from problems.problem import Problem
from runner.config import values
from runner.config.composing import read_option
from runner.config.library import Library
from runner.config.parameters import MISSING, Parameters, canonical_json
from runner.config.target import load_target
from runner.config.trees import Tree, without
from runner.config.user_code import blaming
from runner.plan import Subject

_SIZED_KEYS = ("n", "optimum")


class ProblemRecipe:
    """A `Problem` class or a plain function.

    A function, or a class built from nothing but `n`, is *sized*: its instances are its sizes.
    """

    def __init__(self, library: Library, name: str, section: Tree) -> None:
        self.name = name
        self.target = load_target(library, "problem", name, section.get("_target_"))
        made = self.target.callable
        self._is_function = not isinstance(made, type)
        if not self._is_function and not issubclass(made, Problem):
            raise InputError.at(
                library.file("problem", name),
                None,
                "its _target_ must be a function, or a subclass of problems.problem.Problem.",
            )
        self.target.require_complete()
        self._section = without(section, "_target_", "name")
        self._defaults = read_option(library, "problem", name)
        self._parameters = Parameters.of(made, "problem.", skip=1)
        whole = Parameters.of(made, "")
        if not whole.takes_one:
            what = "the subset" if self._is_function else "an instance's data, or n,"
            raise InputError(f"{section['_target_']} must take {what} as its first argument.")
        first = next(iter(whole.declared), None)
        self.is_sized = self._is_function or (first == "n" and "n" in section)

    @property
    def keys(self) -> list[str]:
        own = _SIZED_KEYS if self.is_sized else ()
        return [*own, *self._parameters.declared]

    def points(self) -> list[Tree]:
        """Each distinct combination of the parameters."""
        given = self._section
        if self.is_sized:
            if not self._parameters.takes_any:
                values.known_keys(given, self.keys, "problem.")
            given = without(given, *_SIZED_KEYS)
            if "n" in self._parameters.declared:
                given["n"] = 1  # Each instance puts its own size here.
        points = self._parameters.combinations(given, self._defaults)
        return list({self._params(point): point for point in points}.values())

    def check_format(self, format: str | None) -> None:
        if format is None or self.is_sized:
            return
        # A class that reads files its own way may have formats of its own.
        uses_our_readers = getattr_static(self.target.callable, "read") is vars(Problem)["read"]
        known = [reader.name for reader in readers()]
        if uses_our_readers and format.lower() not in known:
            raise InputError.unknown("format", format, known)

    def own_instances(self, size: int | None = None) -> list[Instance]:
        """`size` stands in for its file's `n`."""
        sizes = size or self._section.get("n", MISSING)
        if sizes == MISSING:
            raise InputError(
                f"{self.name} needs its number of elements: add `n: 50` to "
                "its YAML file, or problem.n=50 to the command."
            )
        optimum = self._section.get("optimum")
        if optimum is not None:
            optimum = values.number("problem.optimum", optimum)
        counts = [values.element_count("problem.n", n) for n in values.axis("n", sizes)]
        return [Instance(f"{self.name}-{n}", n, optimum, range(n)) for n in dict.fromkeys(counts)]

    def build(self, instance: Instance, digest: str, points: Sequence[Tree]) -> Iterator[Subject]:
        for point in points:
            with blaming(self.target.files, f"building {self.name} on {instance.name}"):
                try:
                    problem = self._construct(instance.data, point)
                except InputError as error:
                    raise InputError(f"{self.name} on {instance.name}: {error}") from error
            if getattr(problem, "n", None) is None:
                raise InputError(f"{type(problem).__name__} must set self.n, its element count.")
            if problem.n < 1:
                raise InputError(f"{instance.name} has no elements to choose from.")
            optimum = problem.default_optimum if instance.optimum is None else instance.optimum
            params, revision = self._params(point), self.target.revision
            yield Subject(self.name, instance.name, problem, params, revision, digest, optimum)

    def _construct(self, data: Any, point: Tree) -> Problem:
        made = self.target.callable
        if not self._is_function:
            problem: Problem = made(data, **point)
            return problem
        arguments = point | {"n": data} if "n" in point else point
        return FunctionProblem(partial(made, **arguments) if arguments else made, data)

    def _params(self, point: Tree) -> str:
        completed = self._parameters.completed(point)
        return canonical_json(without(completed, "n") if self.is_sized else completed)
