"""From algorithm names and their parameters to built algorithms."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from algorithms.algorithm import Algorithm, Descent
from problems.errors import InputError
from runner.config import values
from runner.config.composing import read_option
from runner.config.library import Library
from runner.config.parameters import MISSING, Parameters, canonical_json
from runner.config.target import Target, load_target
from runner.config.trees import Tree, without
from runner.config.user_code import blaming

_INNER = "search"
"""An algorithm whose file has this key wraps another, and is named `<wrapper>_<inner>`."""


@dataclass(frozen=True)
class Contender:
    """An algorithm at one point of its parameters' grid."""

    name: str
    algorithm: Algorithm
    parameters: Tree
    base: str | None
    revision: str
    files: tuple[Path, ...]

    @property
    def params(self) -> str:
        return canonical_json(self.parameters)


@dataclass(frozen=True)
class Roster:
    """The algorithms that can be named, as one problem's settings have them."""

    library: Library
    sections: dict[str, Tree]

    def build(self, name: str) -> list[Contender]:
        built = {contender.params: contender for contender in self._build(name)}
        return list(built.values())

    def sections_of(self, name: str) -> list[str]:
        """The files that an algorithm takes its parameters from."""
        own, inner = self._split(name)
        return [own, *(self.sections_of(inner) if inner else ())]

    def needs_inner(self, own: str) -> bool:
        return self.sections.get(own, {}).get(_INNER) == MISSING

    def check_names(self, own: str) -> None:
        self._parameters(own).check_names(without(self.sections[own], "_target_"))

    def _build(self, name: str) -> Iterator[Contender]:
        own, inner = self._split(name)
        target = self._target(own)
        parameters = self._parameters(own)
        given = without(self.sections[own], "_target_")
        defaults = read_option(self.library, "algorithm", own)
        if defaults.get(_INNER) == MISSING and given[_INNER] != MISSING:
            raise InputError(f"The name says what {own} wraps: use 'algorithms=[{own}_ts]', say.")
        for base in self.build(inner) if inner else [None]:
            wrapped = {_INNER: base.algorithm} if base else {}
            for point in parameters.combinations(given | wrapped, defaults):
                algorithm = _construct(name, target, point)
                settled = _settled(algorithm, parameters.completed(point))
                if base is None:
                    yield Contender(name, algorithm, settled, None, target.revision, target.files)
                else:
                    settled[_INNER] = base.parameters
                    revision = f"{target.revision}+{base.revision}"
                    files = target.files + base.files
                    yield Contender(name, algorithm, settled, base.name, revision, files)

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
            inner = name.removeprefix(f"{wrapper}_")
            if inner != name and inner in self.sections:
                return wrapper, inner
        raise self.library.unknown("algorithm", name, self._names())

    def _wraps(self, own: str) -> bool:
        return self.sections.get(own, {}).get(_INNER) is not None

    def _names(self) -> list[str]:
        whole = [own for own in self.sections if not self.needs_inner(own)]
        descents = [own for own in whole if issubclass(self._target(own).callable, Descent)]
        wrappers = [own for own in self.sections if own not in whole]
        return whole + [f"{wrapper}_{descent}" for wrapper in wrappers for descent in descents]

    def _parameters(self, own: str) -> Parameters:
        return Parameters.of(self._target(own).callable, f"algorithm.{own}.")

    def _target(self, own: str) -> Target:
        target = load_target(self.library, "algorithm", own, self.sections[own].get("_target_"))
        if not (isinstance(target.callable, type) and issubclass(target.callable, Algorithm)):
            raise InputError.at(
                self.library.file("algorithm", own),
                None,
                "its _target_ must be a subclass of algorithms.algorithm.Algorithm or Descent.",
            )
        target.require_complete()
        return target


def _construct(name: str, target: Target, point: Tree) -> Algorithm:
    with blaming(target.files, f"building {name}"):
        try:
            algorithm: Algorithm = target.callable(**point)
        except InputError as error:
            raise InputError(f"{name}: {error}") from error
    return algorithm


def _settled(algorithm: Algorithm, arguments: Tree) -> Tree:
    """A dataclass may have normalised its fields."""
    if not dataclasses.is_dataclass(algorithm):
        return arguments
    return {name: getattr(algorithm, name, value) for name, value in arguments.items()}
