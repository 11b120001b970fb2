"""Looks up the names of problems and algorithms: their code, their parameters, what they wrap."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from algorithms.algorithm import Algorithm, Descent
from problems.errors import InputError
from problems.problem import Problem
from runner.code_hash import code_hash
from runner.config.composing import read_option
from runner.config.library import Library
from runner.config.parameters import as_taken
from runner.config.plugins import code_of, import_target
from runner.planning.algorithms import parameters_of
from runner.request import values
from runner.request.component import HIDDEN, INNER, Code, Component, shown_name
from runner.request.values import MISSING, Tree, without


def problem_component(library: Library, name: str, section: Tree) -> Component:
    given = library.objects.get(("problem", name), ())
    objects = tuple(filter(is_ready_made, given))
    if given:
        code = code_of(type(objects[0]) if objects else given[0])
    else:
        code = import_target(library, "problem", name, section.get("_target_"))
    _require_kind(library, "problem", name, code, Problem, "problems.problem.Problem")
    return Component(
        name,
        name,
        code,
        as_taken(code.definition, without(section, "_target_", "name"), "problem."),
        read_option(library, "problem", name),
        objects=objects,
        hides_built_in=("problem", name) in library.taken,
        revisions=library.revisions,
    )


def is_ready_made(problem: object) -> bool:
    """Whether it is a problem on its instance already. One that can be called is a function."""
    return isinstance(problem, Problem) and not callable(problem)


@dataclass(frozen=True)
class AlgorithmNames:
    """The algorithms that can be named, with the parameters that one problem's settings give."""

    library: Library
    sections: dict[str, Tree]

    def __post_init__(self) -> None:
        known = self.library.names("algorithm")
        for name in without(self.sections, *known):
            outer, _, inner = name.partition("_")
            if outer in known and inner in known:
                raise InputError(
                    f"algorithm.{name} has no parameters of its own, so that it stays paired "
                    f"with {inner}. Set algorithm.{inner}.KEY or algorithm.{outer}.KEY."
                )
            values.known_keys({name: None}, known, "algorithm.")

    def components(self, *names: str) -> list[Component]:
        """One for each name, or more where several objects from Python share it."""
        return [component for name in names for component in self._components(name)]

    def needs_inner(self, section: str) -> bool:
        return self.sections.get(section, {}).get(INNER) is MISSING

    def idle_notes(self, typed: Tree, running: list[Component]) -> Iterator[str]:
        """Check the parameters that were typed for algorithms which do not run, and note them."""
        used = [part.section for component in running for part in component.parts()]
        for section in without(typed.get("algorithm", {}), *used):
            for idle in self._unwrapped(section):
                parameters_of(idle).check_names(idle.parameters)
            if section not in [part.name for each in running for part in each.parts()]:
                yield f"algorithm.{section} is set, but {section} is not among the algorithms."

    def _components(self, name: str) -> Iterator[Component]:
        section, inner = self._split(name)
        for outer in self._unwrapped(section):
            if outer.defaults.get(INNER) is MISSING and outer.parameters[INNER] is not MISSING:
                cure = f"use 'algorithms=[{section}_ts]', say"
                raise InputError(f"The name says what {section} wraps: {cure}.")
            if inner:
                outer = replace(outer, inner=tuple(self.components(inner)), base=shown_name(inner))
            yield replace(outer, name=name)

    def _unwrapped(self, section: str) -> Iterator[Component]:
        """What a file or an object defines, without any search that its name says it wraps."""
        library, given = self.library, without(self.sections[section], "_target_")
        objects = library.objects.get(("algorithm", section), ())
        if objects and isinstance(alias_of := objects[0], str):
            if given:
                cure = f"set the parameters of {alias_of}"
                raise InputError(f"{section} is only a name for {alias_of}: {cure}.")
            yield from self.components(alias_of)
            return
        beside = [] if objects else [library.file("algorithm", section).parent]
        for code in list(map(code_of, objects)) or [self._imported(section)]:
            wanted = "algorithms.algorithm.Algorithm or Descent"
            _require_kind(library, "algorithm", section, code, Algorithm, wanted)
            yield Component(
                section,
                section,
                code,
                as_taken(code.definition, given, f"algorithm.{section}."),
                read_option(library, "algorithm", section),
                base=self._name_of_inner(code.definition),
                folders=(*beside, *library.user_folders, Path()),
                revisions=library.revisions,
            )

    def _imported(self, section: str) -> Code:
        target = self.sections[section].get("_target_")
        code = import_target(self.library, "algorithm", section, target)
        if code.files and not isinstance(code.definition, type):
            # One file may hold many functions, and an edit to one must leave the others' runs.
            hashed = code_hash(code.definition)
            return replace(code, revision=hashed.digest, meaning=hashed.meaning)
        return code

    def _name_of_inner(self, outer: object) -> str | None:
        """The name of the search inside a wrapper that was given as an object."""
        inner = getattr(outer, INNER, None)
        if not (isinstance(outer, Algorithm) and isinstance(inner, Algorithm)):
            return None
        for (_, name), variants in self.library.objects.items():
            if any(each is inner for each in variants):
                return name
        return type(inner).__name__

    def _split(self, name: str) -> tuple[str, str | None]:
        """The section that builds the algorithm, and the name of the one that it wraps."""
        if name in self.sections:
            inner = self.sections[name].get(INNER)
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

    def _wraps(self, section: str) -> bool:
        return self.sections.get(section, {}).get(INNER) is not None

    def _names(self) -> list[str]:
        whole = [section for section in self.sections if not self.needs_inner(section)]
        descents = list(filter(self._is_descent, whole))
        wrappers = [section for section in self.sections if section not in whole]
        return whole + [f"{wrapper}_{descent}" for wrapper in wrappers for descent in descents]

    def _is_descent(self, section: str) -> bool:
        objects = self.library.objects.get(("algorithm", section))
        made = objects[0] if objects else self._imported(section).definition
        return issubclass(made if isinstance(made, type) else type(made), Descent)


def _require_kind(
    library: Library, group: str, name: str, code: Code, base: type, wanted: str
) -> None:
    """Refuse a class that is not derived from the base, or that lacks one of its methods."""
    if not isinstance(made := code.definition, type):
        return
    if not issubclass(made, base):
        cause = f"its _target_ must be a function, or a subclass of {wanted}."
        raise InputError.at(library.file(group, name), None, cause)
    if missing := sorted(getattr(made, "__abstractmethods__", ())):
        raise InputError(f"{made.__name__} must define {' and '.join(missing)}().")
