"""From algorithm names and their parameters to built algorithms."""

import dataclasses
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from algorithms.algorithm import Algorithm, Descent
from algorithms.function import FunctionAlgorithm
from algorithms.program.program import OutsideSolver
from problems.errors import InputError
from runner.code_hash import code_hash
from runner.config import values
from runner.config.composing import read_option
from runner.config.library import HIDDEN, Library, shown_name
from runner.config.parameters import (
    MISSING,
    Parameters,
    canonical_json,
    in_brief,
    without_added_defaults,
)
from runner.config.plugins import ImportedClass, blaming, from_python, import_class
from runner.config.settings import ProblemSettings
from runner.config.values import Tree, without
from runner.plan import AlgorithmSpec

_INNER = "search"
"""An algorithm whose file has this key wraps another, and is named `<wrapper>_<inner>`."""


@dataclass(frozen=True)
class AlgorithmBuilder:
    """The algorithms that can be named, as one problem's settings have them."""

    library: Library
    sections: dict[str, Tree]

    def build(self, name: str) -> list[AlgorithmSpec]:
        built = {(spec.params, spec.revision): spec for spec in self._build(name)}
        return list(built.values())

    def sections_of(self, name: str) -> list[str]:
        """The files that an algorithm takes its parameters from."""
        own, inner = self._split(name)
        renamed = self.library.objects.get(("algorithm", own), [None])[0]
        inner = renamed if isinstance(renamed, str) else inner
        return [own, *(self.sections_of(inner) if inner else ())]

    def needs_inner(self, own: str) -> bool:
        return self.sections.get(own, {}).get(_INNER) == MISSING

    def check_names(self, own: str) -> None:
        for made in self._variants(own):
            if not isinstance(made.callable, str):
                _parameters(own, made.callable).check_names(self._given(own))

    def _build(self, name: str) -> Iterator[AlgorithmSpec]:
        own, inner = self._split(name)
        given = self._given(own)
        defaults = read_option(self.library, "algorithm", own)
        if defaults.get(_INNER) == MISSING and given[_INNER] != MISSING:
            raise InputError(f"The name says what {own} wraps: use 'algorithms=[{own}_ts]', say.")
        for made in self._variants(own):
            if isinstance(made.callable, str):
                yield from self._renamed(made.callable, own)
                continue
            parameters = _parameters(own, made.callable)
            for base in self.build(inner) if inner else [None]:
                if isinstance(made.callable, Algorithm):
                    points = parameters.points_beside_defaults(given)
                else:
                    wrapped = {_INNER: base.built} if base else {}
                    points = parameters.combinations(given | wrapped, defaults)
                for point in points:
                    yield self._spec(name, own, made, point, base)

    def _spec(
        self, name: str, own: str, made: ImportedClass, point: Tree, base: AlgorithmSpec | None
    ) -> AlgorithmSpec:
        algorithm = _construct(name, made, point)
        is_object = ("algorithm", own) in self.library.objects
        wraps = base.name if base else None
        if isinstance(made.callable, Algorithm):
            settled = _fields_of(algorithm, point)
            if isinstance(inner := getattr(algorithm, _INNER, None), Algorithm):
                wraps = self._name_of(inner)
        else:
            settled = _settled(algorithm, _parameters(own, made.callable).completed(point))
            settled = without_added_defaults(made.callable, settled)
            if is_object or type(algorithm) is FunctionAlgorithm:
                settled = in_brief(settled, point)
        revision, files, modules = made.revision, made.files, made.modules
        if isinstance(algorithm, OutsideSolver):
            beside = [] if is_object else [self.library.file("algorithm", own).parent]
            with _naming(name):
                algorithm = algorithm.located([*beside, *self.library.user_folders, Path()])
                revision += f"+{algorithm.fingerprint()}"
        if base:
            settled[_INNER] = json.loads(base.params)
            revision, files = f"{revision}+{base.revision}", files + base.files
            modules |= base.modules
        params = canonical_json(settled)
        return AlgorithmSpec(shown_name(name), algorithm, params, wraps, revision, files, modules)

    def _renamed(self, name: str, new_name: str) -> list[AlgorithmSpec]:
        if self._given(new_name):
            raise InputError(f"{new_name} is only a name for {name}: set the parameters of {name}.")
        return [dataclasses.replace(spec, name=new_name) for spec in self.build(name)]

    def _name_of(self, inner: Algorithm) -> str:
        """The report pairs a wrapper with the search inside it by this name."""
        for (_, name), variants in self.library.objects.items():
            if any(each is inner for each in variants):
                return name
        return type(inner).__name__

    def _given(self, own: str) -> Tree:
        return without(self.sections[own], "_target_")

    def _split(self, name: str) -> tuple[str, str | None]:
        """The file that builds the algorithm, and the name of the one that it wraps."""
        if name in self.sections:
            inner = self.sections[name].get(_INNER)
            if self.needs_inner(name):
                raise InputError(f"{name} wraps a descent: write {name}_shc or {name}_ts, say.")
            if inner is not None and self._wraps(values.text(f"algorithm.{name}.search", inner)):
                raise InputError(f"algorithm.{name}.search must name a descent, not {inner}.")
            return name, inner
        for wrapper in sorted(filter(self._wraps, self.sections), key=len, reverse=True):
            for start in (f"{wrapper}_", f"{HIDDEN}{wrapper}_"):
                if name.startswith(start) and name.removeprefix(start) in self.sections:
                    return wrapper, name.removeprefix(start)
        raise self.library.unknown("algorithm", name, self._names())

    def _wraps(self, own: str) -> bool:
        return self.sections.get(own, {}).get(_INNER) is not None

    def _names(self) -> list[str]:
        whole = [own for own in self.sections if not self.needs_inner(own)]
        descents = [own for own in whole if self._is_descent(own)]
        wrappers = [own for own in self.sections if own not in whole]
        return whole + [f"{wrapper}_{descent}" for wrapper in wrappers for descent in descents]

    def _is_descent(self, own: str) -> bool:
        made = self._variants(own)[0].callable
        return issubclass(made if isinstance(made, type) else type(made), Descent)

    def _variants(self, own: str) -> list[ImportedClass]:
        """One, unless several objects of one kind were given in Python."""
        if objects := self.library.objects.get(("algorithm", own)):
            variants = list(map(from_python, objects))
        else:
            variants = [self._imported(own)]
        for variant in variants:
            if isinstance(variant.callable, type):
                variant.require_complete()
        return variants

    def _imported(self, own: str) -> ImportedClass:
        imported = import_class(self.library, "algorithm", own, self.sections[own].get("_target_"))
        if not isinstance(imported.callable, type):
            # One file may hold many functions, and an edit to one must leave the others' runs.
            revision = code_hash(imported.callable).digest
            return dataclasses.replace(imported, revision=revision) if imported.files else imported
        if not issubclass(imported.callable, Algorithm):
            raise InputError.at(
                self.library.file("algorithm", own),
                None,
                "its _target_ must be a function, or a subclass of "
                "algorithms.algorithm.Algorithm or Descent.",
            )
        return imported


def _parameters(own: str, made: Any) -> Parameters:
    prefix = f"algorithm.{own}."
    if not isinstance(made, Algorithm):
        return Parameters.of(made, prefix, skip=0 if _is_class(made) else 1)
    if dataclasses.is_dataclass(made):
        return Parameters.of(type(made), prefix)
    return Parameters(prefix, {}, takes_any=False, takes_one=False)


def _is_class(made: Any) -> bool:
    return isinstance(made.func if isinstance(made, partial) else made, type)


def _construct(name: str, imported: ImportedClass, point: Tree) -> Algorithm:
    made = imported.callable
    algorithm: Algorithm
    with blaming(imported.files, f"building {name}"), _naming(name):
        if isinstance(made, Algorithm):
            algorithm = dataclasses.replace(imported.callable, **point) if point else made
        else:
            algorithm = made(**point) if _is_class(made) else FunctionAlgorithm(made, point)
    return algorithm


def _fields_of(algorithm: Algorithm, point: Tree) -> Tree:
    """The parameters of an algorithm that was given as an object."""
    if not dataclasses.is_dataclass(algorithm):
        return {}
    names = [field.name for field in dataclasses.fields(algorithm) if field.init]
    settled = {name: getattr(algorithm, name) for name in names}
    inner = {name: _fields_of(v, {}) for name, v in settled.items() if isinstance(v, Algorithm)}
    return in_brief(without_added_defaults(type(algorithm), settled), point) | inner


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _settled(algorithm: Algorithm, arguments: Tree) -> Tree:
    """A dataclass may have normalised its fields."""
    if type(algorithm) is FunctionAlgorithm or not dataclasses.is_dataclass(algorithm):
        return arguments
    return {name: getattr(algorithm, name, value) for name, value in arguments.items()}


def build_algorithms(library: Library, settings: ProblemSettings) -> list[AlgorithmSpec]:
    builder = AlgorithmBuilder(library, settings.algorithm)
    return [spec for name in settings.algorithms for spec in builder.build(name)]


def sections_used(library: Library, settings: ProblemSettings) -> list[str]:
    builder = AlgorithmBuilder(library, settings.algorithm)
    return [own for name in settings.algorithms for own in builder.sections_of(name)]


def check_idle_parameters(
    library: Library, problems: Sequence[ProblemSettings], typed: Tree, tell: Callable[[str], None]
) -> None:
    """Parameters typed for an algorithm that does not run."""
    used = {own for settings in problems for own in sections_used(library, settings)}
    for own in typed.get("algorithm", {}):
        if own not in used:
            AlgorithmBuilder(library, problems[0].algorithm).check_names(own)
            tell(f"algorithm.{own} is set, but {own} is not among the algorithms.")
