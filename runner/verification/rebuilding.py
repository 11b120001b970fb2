"""Builds a folder's cells again, from its stored configs and today's files."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from problems.errors import InputError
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
from runner.request.request import ProblemRequest, Request
from runner.request.values import Tree, without
from runner.store.manifest import Manifest, cell_columns
from runner.verification.shares import Left, Share, files_left
from runner.verification.sources import Sources
from runner.verification.whereabouts import possible_moves

_SUBJECT = ("problem", "problem_params", "problem_revision", "instance_hash", "constraints")
_SUBJECT_OF, TASK_OF = itemgetter(*_SUBJECT), itemgetter(*_SUBJECT, "optimum")


@dataclass
class Rebuilt:
    """A cell's id proves that what was built today is what ran then."""

    cells: dict[str, Cell] = field(default_factory=dict)
    tasks: dict[Any, Cell] = field(default_factory=dict)
    """By `TASK_OF`, a cell with the right instance and constraints, and any algorithm."""
    moves: dict[str, Move] = field(default_factory=dict)
    """The configs that gave something, each with the way to its files."""
    shares: dict[str, dict[str, Share]] = field(default_factory=dict)
    """By those configs, and then by problem."""
    seeds: dict[str, list[range]] = field(default_factory=dict)
    """By cell_id, the seeds that those shares plan."""
    sources: Sources = field(default_factory=Sources)
    obstacle: str | None = None
    """Why some instances could not be built again."""
    lost: dict[str, str] = field(default_factory=dict)
    """By algorithm, why it could not be built at all."""


def rebuild(folder: Path, manifest: Manifest, every_config: bool = False) -> Rebuilt:
    """Go through the configs, newest first, until every cell is built or else through them all."""
    result = Rebuilt()
    for config in dict.fromkeys(each["config"] for each in reversed(manifest["invocations"])):
        lost = [name for group, name in objects_named_in(config) if group != "algorithm"]
        if lost and not result.obstacle:
            result.obstacle = f"The folder does not hold what was given in Python: {some_of(lost)}."
        for move in possible_moves(config, folder):
            is_complete = all(entry["cell_id"] in result.cells for entry in manifest["cells"])
            if is_complete and (config in result.moves or not every_config):
                break
            shares, before = {}, (len(result.cells), len(result.tasks))
            try:
                with restored(config, move) as (layers, library):
                    knowing = library.knowing(manifest["revisions"])
                    shares = _add(result, layers, knowing, manifest, narrows=every_config)
            except InputError as error:
                result.obstacle = result.obstacle or str(error)
            has_runs = any(share.algorithms for share in shares.values())
            if has_runs or (len(result.cells), len(result.tasks)) != before:
                result.moves[config], result.shares[config] = move, shares
    return result


def _add(
    result: Rebuilt, layers: Layers, library: Library, manifest: Manifest, narrows: bool
) -> dict[str, Share]:
    """With `narrows`, files are read again to find the dropped ones, as only a package needs."""
    # A descent that fits everything stands in, so that a lost algorithm costs no instance.
    bare = {"algorithms": [library.built_in_name("algorithm", "shc")], "focus": None}
    request, shares = request_from(replace(layers, typed=bare), library), {}
    for whole in request.problems:
        own, cells = _what_is_left(result, request, whole)
        subjects = {_SUBJECT_OF(cell_columns(cell)): cell for cell in cells}
        if not (wanted := [each for each in manifest["cells"] if _SUBJECT_OF(each) in subjects]):
            continue
        for entry in wanted:
            result.tasks.setdefault(TASK_OF(entry), _aimed(subjects[_SUBJECT_OF(entry)], entry))
        dropped = subjects.keys() - set(map(_SUBJECT_OF, wanted)) if narrows else set()
        left = _instances_left(request, own, dropped)
        result.sources.add_problem(own, left, library)
        share = shares[own.problem.name] = Share({whole.instances.index(e): left[e] for e in left})
        settings = problem_settings(layers, library, own.problem.name, ())
        for name in settings["algorithms"]:
            try:
                for each in AlgorithmNames(library, settings["algorithm"]).components(name):
                    if stored := _add_cells(result, each, own, wanted, library):
                        share.add(each, stored)
                result.lost.pop(shown_name(name), None)
            except InputError as error:
                result.lost.setdefault(shown_name(name), str(error))
    return shares


def _what_is_left(
    result: Rebuilt, request: Request, whole: ProblemRequest
) -> tuple[ProblemRequest, list[Cell]]:
    """The request without the instances that are gone, and its cells."""
    cells_of = partial(_cells_of, result, request)
    if (cells := cells_of(whole)) or len(whole.instances) < 2:
        return whole, cells
    alone = {spec: cells_of(replace(whole, instances=(spec,))) for spec in whole.instances}
    left = replace(whole, instances=tuple(filter(alone.get, alone)))
    return left, [cell for own in alone.values() for cell in own]


def _cells_of(result: Rebuilt, request: Request, own: ProblemRequest) -> list[Cell]:
    try:
        plan = plan_sweep(replace(request, problems=(own,)), tell=lambda note: None)
    except InputError as error:
        result.obstacle = result.obstacle or str(error)
        return []
    if plan.left_out and not result.obstacle:
        result.obstacle = "Some instances are not on this machine: see RUNNER_INSTANCES."
    return list(plan.cells)


def _instances_left(request: Request, own: ProblemRequest, dropped: set[Any]) -> dict[Any, Left]:
    """The entries of `instances` that have stored runs, which the `dropped` subjects lack."""

    def is_dropped(entry: Any) -> bool:
        cells = _cells_of(Rebuilt(), request, replace(own, instances=(entry,)))
        return bool(cells) and all(_SUBJECT_OF(cell_columns(cell)) in dropped for cell in cells)

    left = {entry: files_left(entry, is_dropped) if dropped else None for entry in own.instances}
    return {entry: files for entry, files in left.items() if files != []}


def _aimed(cell: Cell, entry: Tree) -> Cell:
    """The cell with its stored optimum, since a file of optima may have changed."""
    if cell_columns(cell)["optimum"] == entry["optimum"]:
        return cell
    return replace(cell, instance=replace(cell.instance, optimum=entry["optimum"]))


def _add_cells(
    result: Rebuilt, algorithm: Component, own: ProblemRequest, wanted: list[Tree], library: Library
) -> set[str]:
    """Add the cells that this algorithm made. Returns the `params` of those it adds runs to."""
    specs, made = {spec.params: spec for spec in build_algorithms([algorithm])}, []
    for entry in (each for each in wanted if each["algorithm"] == shown_name(algorithm.name)):
        with suppress(InputError):
            # A tuning's trials are in no config.
            spec = specs.get(entry["params"]) or _at(algorithm, json.loads(entry["params"]))
            rules = filled(RunRules, entry)
            cell = replace(result.tasks[TASK_OF(entry)], algorithm=spec, rules=rules)
            made += [cell] * (cell.cell_id == entry["cell_id"])
    result.cells |= {cell.cell_id: cell for cell in made}
    if made:
        result.sources.add_algorithm(algorithm, made, library)
    adding = set()
    for cell in (c for c in made if c.algorithm.params in specs and c.rules in own.rules):
        earlier = result.seeds.setdefault(cell.cell_id, [])
        if not any(own.seeds[0] in each and own.seeds[-1] in each for each in earlier):
            adding.add(cell.algorithm.params)
        earlier.append(own.seeds)
    return adding


def _at(algorithm: Component, params: Tree) -> AlgorithmSpec:
    def changed(part: Component, own: Tree) -> Component:
        inner = tuple(changed(each, own.get(INNER, {})) for each in part.inner)
        return replace(part, parameters=part.parameters | without(own, INNER), inner=inner)

    return build_algorithms([changed(algorithm, params)])[0]
