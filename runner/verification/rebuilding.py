"""Builds a folder's cells again, from its stored configs and today's files."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

from algorithms.program import Program
from problems.errors import InputError
from problems.sources.files import find_files
from runner.config.components import AlgorithmNames
from runner.config.layers import Layers
from runner.config.library import Library
from runner.config.settings import problem_settings, request_from
from runner.config.snapshot import Move, objects_named_in, restored
from runner.console import some_of
from runner.plan import AlgorithmSpec, Cell, RunRules
from runner.planning.algorithms import build_algorithms
from runner.planning.grid import plan_sweep
from runner.request.component import INNER, Component, shown_name
from runner.request.keys import filled
from runner.request.request import ProblemRequest
from runner.request.values import Tree, without
from runner.store.manifest import Manifest, cell_columns
from runner.verification.whereabouts import possible_moves

TASK_OF = itemgetter(
    "problem", "problem_params", "problem_revision", "instance_hash", "optimum", "constraints"
)


@dataclass
class Rebuilt:
    """A cell's id proves that what was built today is what ran then."""

    cells: dict[str, Cell] = field(default_factory=dict)
    tasks: dict[Any, Cell] = field(default_factory=dict)
    """By `TASK_OF`, a cell with the right instance and constraints, and any algorithm."""
    moves: dict[str, Move] = field(default_factory=dict)
    """The configs that gave something, each with the way to its files."""
    code_files: set[Path] = field(default_factory=set)
    instance_files: set[Path] = field(default_factory=set)
    obstacle: str | None = None
    """Why some instances could not be built again."""
    lost: dict[str, str] = field(default_factory=dict)
    """By algorithm, why it could not be built at all."""


def rebuild(folder: Path, manifest: Manifest) -> Rebuilt:
    result = Rebuilt()
    for config in dict.fromkeys(each["config"] for each in reversed(manifest["invocations"])):
        lost = [name for group, name in objects_named_in(config) if group != "algorithm"]
        if lost and not result.obstacle:
            result.obstacle = f"The folder does not hold what was given in Python: {some_of(lost)}."
        for move in possible_moves(config, folder):
            if all(entry["cell_id"] in result.cells for entry in manifest["cells"]):
                return result
            before = len(result.cells), len(result.tasks)
            try:
                with restored(config, move) as (layers, library):
                    _add(result, layers, library.knowing(manifest["revisions"]), manifest)
            except InputError as error:
                result.obstacle = result.obstacle or str(error)
            if (len(result.cells), len(result.tasks)) != before:
                result.moves[config] = move
    return result


def _add(result: Rebuilt, layers: Layers, library: Library, manifest: Manifest) -> None:
    # A descent that fits everything stands in, so that a lost algorithm costs no instance.
    bare = {"algorithms": [library.built_in_name("algorithm", "shc")], "focus": None}
    request = request_from(replace(layers, typed=bare), library)
    plan = plan_sweep(request, tell=lambda note: None)
    if plan.left_out and not result.obstacle:
        result.obstacle = "Some instances are not on this machine: see RUNNER_INSTANCES."
    tasks = {TASK_OF(cell_columns(cell)): cell for cell in plan.cells}
    entries = [entry for entry in manifest["cells"] if TASK_OF(entry) in tasks]
    for own in request.problems:
        wanted = [entry for entry in entries if entry["problem"] == shown_name(own.problem.name)]
        if any(TASK_OF(entry) not in result.tasks for entry in wanted):
            result.tasks = {TASK_OF(e): tasks[TASK_OF(e)] for e in wanted} | result.tasks
            result.code_files |= _files_of(own.problem, "problem", library)
            result.code_files |= {Path(o).absolute() for o in [own.optima] if isinstance(o, str)}
            result.instance_files |= _instance_files(own)
        settings = problem_settings(layers, library, own.problem.name, ())
        for name in settings["algorithms"]:
            try:
                for each in AlgorithmNames(library, settings["algorithm"]).components(name):
                    _add_cells(result, each, wanted, library)
                result.lost.pop(shown_name(name), None)
            except InputError as error:
                result.lost.setdefault(shown_name(name), str(error))


def _add_cells(result: Rebuilt, algorithm: Component, wanted: list[Tree], library: Library) -> None:
    specs = {spec.params: spec for spec in build_algorithms([algorithm])}
    for entry in wanted:
        if entry["algorithm"] != shown_name(algorithm.name) or entry["cell_id"] in result.cells:
            continue
        with suppress(InputError):
            # A tuning's trials are in no config.
            spec = specs.get(entry["params"]) or _at(algorithm, json.loads(entry["params"]))
            rules = filled(RunRules, entry)
            cell = replace(result.tasks[TASK_OF(entry)], algorithm=spec, rules=rules)
            if cell.cell_id == entry["cell_id"]:
                result.cells[cell.cell_id] = cell
                result.code_files |= _files_of(algorithm, "algorithm", library)
                result.code_files |= set(_program_files(spec, library))


def _at(algorithm: Component, params: Tree) -> AlgorithmSpec:
    def changed(part: Component, own: Tree) -> Component:
        inner = tuple(changed(each, own.get(INNER, {})) for each in part.inner)
        return replace(part, parameters=part.parameters | without(own, INNER), inner=inner)

    return build_algorithms([changed(algorithm, params)])[0]


def _files_of(component: Component, group: str, library: Library) -> set[Path]:
    """The user's YAML and Python files that define it."""
    files: set[Path] = set()
    for part in component.parts():
        files |= set(part.code.files)
        yaml = library.files(group).get(part.section)
        if yaml and not yaml.is_relative_to(library.built_in):
            builds_on_others = b"defaults:" in yaml.read_bytes()
            files |= set(yaml.parent.glob("[!.]*.yaml")) if builds_on_others else {yaml}
    return files


def _program_files(spec: AlgorithmSpec, library: Library) -> Iterator[Path]:
    """Those in the user's own folders. An interpreter or an installed solver is not the study's."""
    for path in map(Path, spec.built.made_of() if isinstance(spec.built, Program) else ()):
        is_installed = any((folder / "pyvenv.cfg").exists() for folder in path.parents)
        if any(map(path.is_relative_to, (Path.cwd(), *library.user_folders))) and not is_installed:
            yield path


def _instance_files(request: ProblemRequest) -> set[Path]:
    return {path.absolute() for spec in request.instances for path in find_files(str(spec))[0]}
