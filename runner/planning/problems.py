"""Builds a problem on each of its instances, at every point of its parameters' grid."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from inspect import getattr_static
from typing import Any

from problems.data.effective_instances import with_annotations
from problems.data.whole_numbers import Rounding
from problems.errors import InputError
from problems.formats import readers
from problems.forms import Clauses, WeightedClauses
from problems.forms.reduction import remembering_forms, states_forms
from problems.function import FunctionProblem
from problems.instance import Instance
from problems.problem import Problem
from runner.blame import blaming
from runner.code_hash import code_hash
from runner.console import some_of
from runner.content_hash import content_hash
from runner.plan import ProblemInstance
from runner.planning.instances import instance_keys
from runner.planning.optima import Optima
from runner.planning.parameters import Parameters, canonical_json, in_brief, without_added_defaults
from runner.request import values
from runner.request.component import Component, shown_name
from runner.request.request import ProblemRequest
from runner.request.values import Tree, without

_MOST_NOTES = 8


def problem_keys(problem: Component) -> list[str]:
    """What can be set as `problem.KEY`."""
    declared = Parameters.of(problem.code.definition, "", skip=1).declared
    return [*instance_keys(problem), *(() if problem.objects else declared)]


class ProblemBuilder:
    """Serves a `Problem` class, a plain function, or problems that were given ready-made."""

    def __init__(self, request: ProblemRequest) -> None:
        self._request, self._problem = request, request.problem
        self._code, self._made = self._problem.code, self._problem.code.definition
        self.name = shown_name(self._problem.name)
        self._is_function = not isinstance(self._made, type)
        self._parameters = Parameters.of(self._made, "problem.", skip=1)
        if not (self._problem.objects or Parameters.of(self._made, "").takes_one):
            what = "the subset" if self._is_function else "an instance's data, or n,"
            target = self._code.target or self.name
            raise InputError(f"{target} must take {what} as its first argument.")
        self._instance_keys = instance_keys(self._problem)
        self.reads_instances = not self._instance_keys

    @cached_property
    def points(self) -> list[Tree]:
        """Each distinct combination of the parameters."""
        given = without(self._problem.parameters, *self._instance_keys)
        if self._problem.objects:
            if given:
                raise InputError(
                    f"{self.name} is already built, so problem.{next(iter(given))} cannot be set. "
                    "Pass its class, or for a function use functools.partial."
                )
            return [{}]
        if not self.reads_instances:
            if not self._parameters.takes_any:
                values.known_keys(given, problem_keys(self._problem), "problem.")
            if "n" in self._parameters.declared:
                given["n"] = 1  # Each instance puts its own size here.
        points = self._parameters.combinations(given, self._problem.defaults)
        return list({self._params(point): point for point in points}.values())

    def check(self) -> None:
        """Refuse wrong parameters and an unknown format, before any instance is read."""
        if not self.points or (format := self._request.format) is None or not self.reads_instances:
            return
        # A class that reads files its own way may have formats of its own.
        uses_our_readers = getattr_static(self._made, "read") is vars(Problem)["read"]
        known = [reader.name for reader in readers()]
        if uses_our_readers and format.lower() not in known:
            raise InputError.unknown("format", format, known)

    def effective(self, instance: Instance, point: Tree) -> Instance:
        """The instance with the data, optimum and notes that hold at this point of the grid."""
        if self._is_function or self._problem.objects:
            return instance
        with blaming(self._code.files, f"preparing {self.name} on {instance.name}"):
            effective: Instance = self._made.posed(instance, self._settled(instance, point))
        # Other plug-ins have stored runs whose ids leave a graph's weights and loops out.
        return with_annotations(effective) if states_forms(self._made) else effective

    def notes(self, instances: Sequence[Instance]) -> list[str]:
        """What the user should hear about the instances, with one line for what many share."""
        names: dict[str, dict[str, None]] = defaultdict(dict)
        for instance in (self.effective(one, point) for one in instances for point in self.points):
            for note in instance.notes:
                names[note][instance.name] = None
        lines = [f"{some_of(list(sharing))}: {note}" for note, sharing in names.items()]
        if len(lines) > _MOST_NOTES:
            rest = len(lines) - _MOST_NOTES + 1
            lines[-rest:] = [f"{rest} more notes: `python -m runner instances inspect` shows each."]
        return lines

    def build(self, instance: Instance) -> Iterator[ProblemInstance]:
        """The problem at each point of the grid, without the hash that only stored runs need."""
        for point in self.points:
            yield self._build_at(self.effective(instance, point), point, "")

    def build_distinct(
        self, instances: Sequence[Instance], optima: Optima, tell: Callable[[str], None]
    ) -> list[ProblemInstance]:
        """The problem on each instance at each point. Of equal instances, only the first counts."""
        # Most parameters leave the data as it is, and hashing it again would be slow.
        hashes = {id(each.data): self._hash(each.data) for each in instances}
        built = []
        repeats: dict[str, None] = {}
        for point in self.points:
            copies: dict[tuple[str, str], list[tuple[int, Instance]]] = defaultdict(list)
            for position, instance in enumerate(instances):
                effective = self.effective(instance, point)
                digest = hashes.get(id(effective.data)) or self._hash(effective.data)
                stated = content_hash([effective.parameters, effective.constraints])
                copies[digest, stated].append((position, effective))
            for (digest, _), same in copies.items():
                position, first = same[0]
                typed = _first(optima.of(self.name, copy.name) for _, copy in same)
                optimum = _first([typed, *(copy.optimum for _, copy in same)])
                one = self._build_at(replace(first, optimum=optimum), point, digest)
                if typed is not None:
                    one = replace(one, restricted_optimum=typed)
                if self._problem.objects:
                    one = replace(one, modules=code_hash(first.data).modules)
                built.append((position, one))
                repeats |= {f"{copy.name} = {first.name}": None for _, copy in same[1:]}
        if repeats:
            tell(f"Instances with equal content are run once: {some_of(list(repeats))}.")
        return [one for _, one in sorted(built, key=lambda pair: pair[0])]

    def _settled(self, instance: Instance, point: Tree) -> Tree:
        """The point, with what the instance states of the parameters that it leaves open."""
        declared = self._parameters.declared
        return {key: each for key, each in instance.parameters.items() if key in declared} | point

    def _hash(self, data: Any) -> str:
        return content_hash(code_hash(data).digest if self._problem.objects else data)

    def _build_at(self, instance: Instance, point: Tree, digest: str) -> ProblemInstance:
        point = self._settled(instance, point)
        with blaming(self._code.files, f"building {self.name} on {instance.name}"):
            try:
                problem = self._construct(instance.data, point)
            except InputError as error:
                raise InputError(f"{self.name} on {instance.name}: {error}") from error
        if getattr(problem, "n", None) is None:
            raise InputError(f"{type(problem).__name__} must set self.n, its element count.")
        if problem.n < 1 and not isinstance(problem, Clauses | WeightedClauses):
            raise InputError(f"{instance.name} has no elements to choose from.")
        direction = {}
        if self._request.maximise and not problem.maximise:
            problem, direction = self._maximised(problem), {"_maximise": True}
        optimum = problem.default_optimum if instance.optimum is None else instance.optimum
        return ProblemInstance(
            self.name,
            instance.name,
            problem,
            self._params(point | direction),
            self._problem.revision,
            digest,
            optimum,
            self._code.files,
            self._code.modules,
            labels=self._labels(problem, instance),
            # Without instances, `optimum` is one of the settings, and so the user's own word.
            restricted_optimum=problem.default_optimum if self.reads_instances else optimum,
            rounding=Rounding.told_by(instance.notes),
            data=instance.data if self.reads_instances else None,
            constraints=instance.constraints,
            is_optimum_stated=instance.optimum is not None,
        )

    def _construct(self, data: Any, point: Tree) -> Problem:
        if self._is_function:
            arguments = point | {"n": data} if "n" in point else point
            return FunctionProblem(partial(self._made, **arguments) if point else self._made, data)
        return remembering_forms(data if self._problem.objects else self._made(data, **point))

    def _maximised(self, problem: Problem) -> Problem:
        if type(problem) is not FunctionProblem:
            raise InputError(
                f"maximise is for functions. {self.name} has its own direction, which only "
                "its parameters can change, as problem.maximise=true does for qubo."
            )
        return FunctionProblem(problem.function, problem.n, maximise=True)

    def _labels(self, problem: Problem, instance: Instance) -> Sequence[Any] | None:
        if (labels := self._request.labels) is None:
            return instance.labels if problem.labels is None else problem.labels
        if len(labels) != problem.n:
            raise InputError(f"There are {len(labels):,} labels for {problem.n:,} elements.")
        return labels

    def _params(self, point: Tree) -> str:
        if self._problem.objects:
            return canonical_json(point)
        completed = without_added_defaults(self._made, self._parameters.completed(point))
        if self._code.target is None:
            completed = in_brief(completed, point)
        return canonical_json(completed if self.reads_instances else without(completed, "n"))


def _first(optima: Iterable[float | None]) -> float | None:
    """The first that is stated. Each is looked at, since `Optima` notes what it was asked for."""
    return next((value for value in list(optima) if value is not None), None)
