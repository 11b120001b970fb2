"""The user's files behind a folder's cells, which a package must hold."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from algorithms.program import Program
from problems.sources.files import find_files
from runner.config.library import Library
from runner.plan import Cell
from runner.request.component import Component
from runner.request.request import ProblemRequest
from runner.verification.shares import Left


@dataclass
class Sources:
    code: set[Path] = field(default_factory=set)
    instances: set[Path] = field(default_factory=set)
    outside: set[Path] = field(default_factory=set)
    """Programs' files that a copy of the user's folders would not serve."""

    def add_problem(
        self, request: ProblemRequest, left: Mapping[Any, Left], library: Library
    ) -> None:
        self._add_definition(request.problem, "problem", library)
        if isinstance(request.optima, str):
            self.code.add(Path(request.optima).absolute())
        for spec in (spec for entry, files in left.items() for spec in files or [entry]):
            self.instances |= {path.absolute() for path in find_files(str(spec))[0]}

    def add_algorithm(self, algorithm: Component, cells: Iterable[Cell], library: Library) -> None:
        self._add_definition(algorithm, "algorithm", library)
        for spec in {cell.algorithm for cell in cells}:
            if isinstance(spec.built, Program):
                self._add_program(spec.built, library)

    def _add_definition(self, component: Component, group: str, library: Library) -> None:
        """Add the user's YAML and Python files that define it."""
        for part in component.parts():
            self.code |= set(part.code.files)
            yaml = library.files(group).get(part.section)
            if yaml and not yaml.is_relative_to(library.built_in):
                builds_on_others = b"defaults:" in yaml.read_bytes()
                self.code |= set(yaml.parent.glob("[!.]*.yaml")) if builds_on_others else {yaml}

    def _add_program(self, program: Program, library: Library) -> None:
        for path in map(Path, program.made_of()):
            if _is_installed(path):
                continue
            is_own = any(map(path.is_relative_to, (Path.cwd(), *library.user_folders)))
            is_absolute = str(path) in program.words() and str(path) not in program.location.typed
            if is_own:
                self.code.add(path)
            if is_absolute or not is_own:
                self.outside.add(path)


def _is_installed(path: Path) -> bool:
    """Whether it belongs to the system or to a virtual environment, and so not to the study."""
    return path.is_relative_to("/usr") or any((up / "pyvenv.cfg").exists() for up in path.parents)
