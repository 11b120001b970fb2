"""From a problem's name and parameters to problems built on instances."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from inspect import getattr_static
from os import PathLike, fspath
from typing import Any

from problems.data.from_python.instances import instance_from
from problems.errors import InputError
from problems.formats import readers
from problems.formats.options import NO_OPTIONS, ReadOptions
from problems.function import FunctionProblem
from problems.instance import Instance
from problems.problem import Problem
from problems.sources.finding import Found, find_instances
from runner.config import values
from runner.config.composing import read_option
from runner.config.library import Library, shown_name
from runner.config.optima import Optima
from runner.config.parameters import (
    MISSING,
    Parameters,
    canonical_json,
    in_brief,
    without_added_defaults,
)
from runner.config.plugins import blaming, import_class
from runner.config.python_objects import UNNAMED
from runner.config.values import Tree, without
from runner.console import some_of
from runner.content_hash import content_hash
from runner.plan import ProblemInstance

_SIZED_KEYS = ("n", "optimum")

_MOST_NOTES = 8


class ProblemBuilder:
    """A `Problem` class or a plain function.

    A function, or a class built from nothing but `n`, is *sized*: its instances are its sizes.
    """

    def __init__(self, library: Library, name: str, section: Tree) -> None:
        self.name = shown_name(name)
        self._objects = library.objects
        self._is_object = ("problem", name) in library.objects
        # The catalogue's optima under a built-in's name are for that problem alone.
        self._listed_as = f"your {name}" if ("problem", name) in library.taken else self.name
        self.imported = import_class(library, "problem", name, section.get("_target_"))
        made = self.imported.callable
        self._is_function = not isinstance(made, type)
        if not self._is_function and not issubclass(made, Problem):
            raise InputError.at(
                library.file("problem", name),
                None,
                "its _target_ must be a function, or a subclass of problems.problem.Problem.",
            )
        self.imported.require_complete()
        self._section = without(section, "_target_", "name")
        self._defaults = read_option(library, "problem", name)
        self._parameters = Parameters.of(made, "problem.", skip=1)
        whole = Parameters.of(made, "")
        if not whole.takes_one:
            what = "the subset" if self._is_function else "an instance's data, or n,"
            target = section.get("_target_", name)
            raise InputError(f"{target} must take {what} as its first argument.")
        first = next(iter(whole.declared), None)
        self.is_sized = self._is_function or (first == "n" and "n" in section)

    @property
    def keys(self) -> list[str]:
        own = _SIZED_KEYS if self.is_sized else ()
        return [*own, *self._parameters.declared]

    @cached_property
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

    def check(self, format: str | None) -> None:
        """Its parameters and the format, before any instance is read."""
        if not self.points or format is None or self.is_sized:
            return
        # A class that reads files its own way may have formats of its own.
        uses_our_readers = getattr_static(self.imported.callable, "read") is vars(Problem)["read"]
        known = [reader.name for reader in readers()]
        if uses_our_readers and format.lower() not in known:
            raise InputError.unknown("format", format, known)

    def find(
        self,
        specs: Sequence[str],
        format: str | None,
        size: int | None = None,
        options: ReadOptions = NO_OPTIONS,
    ) -> Found:
        """`size` stands in for the `n` of a sized problem's file."""
        if self.is_sized:
            if specs:
                raise InputError(
                    f"{self.name} is made from its size alone, so it takes no instances. Set the "
                    "size with problem.n=50, or several with 'problem.n=[50,100]'."
                )
            return Found(self._sized_instances(size), {})
        if not specs:
            raise InputError(
                f"Say what to run {self.name} on: 'instances=[...]' takes files, folders, globs, "
                "and the names and generators that `python -m runner instances list` shows."
            )
        given = [spec for spec in specs if ("instance", spec) in self._objects]
        read = partial(
            find_instances, self._listed_as, self.imported.callable, format=format, options=options
        )
        with blaming(self.imported.files, f"reading instances of {self.name}"):
            parts = [self._given(name, read, options) for name in given]
            parts.append(read([spec for spec in specs if spec not in given]))
        left_out = {name: why for part in parts for name, why in part.left_out.items()}
        return Found([instance for part in parts for instance in part.instances], left_out)

    def _given(self, name: str, read: Callable[[list[str]], Found], options: ReadOptions) -> Found:
        """An instance that was given in Python: data, or a file under a name of the user's."""
        (value,) = self._objects["instance", name]
        if isinstance(value, str | PathLike):
            found = read([fspath(value)])
            is_one = len(found.instances) == 1
            named = [
                replace(i, name=name if is_one else f"{name}:{i.name}") for i in found.instances
            ]
            return Found(named, found.left_out)
        try:
            with options.applied():
                instance = instance_from(value, self.imported.callable.data_type, None)
        except InputError as error:
            raise InputError(
                f"Instance {name}: {error} Each entry of `instances` is one whole instance, so a "
                "single one needs brackets around it: instances=[data]."
            ) from error
        if name.startswith(UNNAMED):
            by_content = f"{type(instance.data).__name__.lower()}-{content_hash(instance.data)[:8]}"
            name = value.name if isinstance(value, Instance) else by_content
        return Found([replace(instance, name=name)], {})

    def _sized_instances(self, size: int | None) -> list[Instance]:
        sizes = size or self._section.get("n", MISSING)
        if sizes == MISSING and self._is_object:
            raise InputError(f"{self.name} needs its number of elements: add n=50, say.")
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

    def posed(self, instance: Instance, point: Tree) -> Instance:
        """With the data, optimum and notes that hold at this point of the grid."""
        if self._is_function:
            return instance
        with blaming(self.imported.files, f"posing {self.name} on {instance.name}"):
            posed: Instance = self.imported.callable.posed(instance, point)
        return posed

    def notes(self, instances: Sequence[Instance]) -> list[str]:
        return instance_notes(self.posed(one, point) for one in instances for point in self.points)

    def build(self, instance: Instance) -> Iterator[ProblemInstance]:
        """At each point of the grid. It has no hash, which only what is stored needs."""
        for point in self.points:
            yield self._build_at(self.posed(instance, point), point, "")

    def build_distinct(
        self, instances: Sequence[Instance], optima: Optima, tell: Callable[[str], None]
    ) -> list[ProblemInstance]:
        """Instance by instance, at each point. Of those with equal content, only the first."""
        # Most parameters leave the data as it is, and hashing it again would be slow.
        hashes = {id(each.data): content_hash(each.data) for each in instances}
        built = []
        repeats: dict[str, None] = {}
        for point in self.points:
            copies: dict[str, list[tuple[int, Instance]]] = defaultdict(list)
            for position, instance in enumerate(instances):
                posed = self.posed(instance, point)
                digest = hashes.get(id(posed.data)) or content_hash(posed.data)
                copies[digest].append((position, posed))
            for digest, same in copies.items():
                position, first = same[0]
                stated = _first(optima.of(self.name, copy.name) for _, copy in same)
                optimum = _first([stated, *(copy.optimum for _, copy in same)])
                one = self._build_at(replace(first, optimum=optimum), point, digest)
                if stated is not None:
                    one = replace(one, restricted_optimum=stated)
                built.append((position, one))
                repeats |= {f"{copy.name} = {first.name}": None for _, copy in same[1:]}
        if repeats:
            tell(f"Instances with equal content are run once: {some_of(list(repeats))}.")
        return [one for _, one in sorted(built, key=lambda pair: pair[0])]

    def _build_at(self, instance: Instance, point: Tree, digest: str) -> ProblemInstance:
        with blaming(self.imported.files, f"building {self.name} on {instance.name}"):
            try:
                problem = self._construct(instance.data, point)
            except InputError as error:
                raise InputError(f"{self.name} on {instance.name}: {error}") from error
        if getattr(problem, "n", None) is None:
            raise InputError(f"{type(problem).__name__} must set self.n, its element count.")
        if problem.n < 1:
            raise InputError(f"{instance.name} has no elements to choose from.")
        optimum = problem.default_optimum if instance.optimum is None else instance.optimum
        params, revision = self._params(point), self.imported.revision
        return ProblemInstance(
            self.name,
            instance.name,
            problem,
            params,
            revision,
            digest,
            optimum,
            self.imported.files,
            self.imported.modules,
            labels=instance.labels if problem.labels is None else problem.labels,
            # A function's `optimum` is one of its settings, and so the user's own word.
            restricted_optimum=optimum if self.is_sized else problem.default_optimum,
        )

    def _construct(self, data: Any, point: Tree) -> Problem:
        made = self.imported.callable
        if not self._is_function:
            problem: Problem = made(data, **point)
            return problem
        arguments = point | {"n": data} if "n" in point else point
        return FunctionProblem(partial(made, **arguments) if arguments else made, data)

    def _params(self, point: Tree) -> str:
        completed = without_added_defaults(
            self.imported.callable, self._parameters.completed(point)
        )
        if self._is_object:
            completed = in_brief(completed, point)
        return canonical_json(without(completed, "n") if self.is_sized else completed)


def _first(optima: Iterable[float | None]) -> float | None:
    """Each is looked at, since `Optima` notes which names it was asked for."""
    return next((value for value in list(optima) if value is not None), None)


def instance_notes(instances: Iterable[Instance]) -> list[str]:
    """One line for a note that many instances share."""
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for instance in instances:
        for note in instance.notes:
            names[note][instance.name] = None
    lines = [f"{some_of(list(sharing))}: {note}" for note, sharing in names.items()]
    if len(lines) > _MOST_NOTES:
        rest = len(lines) - _MOST_NOTES + 1
        lines[-rest:] = [f"{rest} more notes: `python -m runner instances inspect` shows each."]
    return lines
