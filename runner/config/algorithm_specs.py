"""From algorithm names and their parameters to built algorithms."""

import dataclasses
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from algorithms.algorithm import Algorithm, Descent
from algorithms.program.program import OutsideSolver
from problems.errors import InputError
from runner.config import values
from runner.config.composing import read_option
from runner.config.library import HIDDEN, Library, shown_name
from runner.config.parameters import MISSING, Parameters, canonical_json, without_added_defaults
from runner.config.plugins import ImportedClass, blaming, import_class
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
        built = {spec.params: spec for spec in self._build(name)}
        return list(built.values())

    def sections_of(self, name: str) -> list[str]:
        """The files that an algorithm takes its parameters from."""
        own, inner = self._split(name)
        return [own, *(self.sections_of(inner) if inner else ())]

    def needs_inner(self, own: str) -> bool:
        return self.sections.get(own, {}).get(_INNER) == MISSING

    def check_names(self, own: str) -> None:
        self._parameters(own).check_names(without(self.sections[own], "_target_"))

    def _build(self, name: str) -> Iterator[AlgorithmSpec]:
        own, inner = self._split(name)
        imported = self._imported(own)
        parameters = self._parameters(own)
        given = without(self.sections[own], "_target_")
        defaults = read_option(self.library, "algorithm", own)
        if defaults.get(_INNER) == MISSING and given[_INNER] != MISSING:
            raise InputError(f"The name says what {own} wraps: use 'algorithms=[{own}_ts]', say.")
        for base in self.build(inner) if inner else [None]:
            wrapped = {_INNER: base.built} if base else {}
            for point in parameters.combinations(given | wrapped, defaults):
                algorithm = _construct(name, imported, point)
                settled = _settled(algorithm, parameters.completed(point))
                settled = without_added_defaults(imported.callable, settled)
                revision, files = imported.revision, imported.files
                if isinstance(algorithm, OutsideSolver):
                    beside = self.library.file("algorithm", own).parent
                    with _naming(name):
                        algorithm = algorithm.located([beside, *self.library.user_folders, Path()])
                        revision += f"+{algorithm.fingerprint()}"
                if base:
                    settled[_INNER] = json.loads(base.params)
                    revision, files = f"{revision}+{base.revision}", files + base.files
                params, wraps = canonical_json(settled), base.name if base else None
                yield AlgorithmSpec(shown_name(name), algorithm, params, wraps, revision, files)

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
        descents = [own for own in whole if issubclass(self._imported(own).callable, Descent)]
        wrappers = [own for own in self.sections if own not in whole]
        return whole + [f"{wrapper}_{descent}" for wrapper in wrappers for descent in descents]

    def _parameters(self, own: str) -> Parameters:
        return Parameters.of(self._imported(own).callable, f"algorithm.{own}.")

    def _imported(self, own: str) -> ImportedClass:
        imported = import_class(self.library, "algorithm", own, self.sections[own].get("_target_"))
        if not (isinstance(imported.callable, type) and issubclass(imported.callable, Algorithm)):
            raise InputError.at(
                self.library.file("algorithm", own),
                None,
                "its _target_ must be a subclass of algorithms.algorithm.Algorithm or Descent.",
            )
        imported.require_complete()
        return imported


def _construct(name: str, imported: ImportedClass, point: Tree) -> Algorithm:
    with blaming(imported.files, f"building {name}"), _naming(name):
        algorithm: Algorithm = imported.callable(**point)
    return algorithm


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def _settled(algorithm: Algorithm, arguments: Tree) -> Tree:
    """A dataclass may have normalised its fields."""
    if not dataclasses.is_dataclass(algorithm):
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
