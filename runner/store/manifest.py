"""`manifest.json`: which cells were planned, and by which commands."""

import json
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from pathlib import Path
from typing import Any

from algorithms.specialist import counted_unit
from problems.errors import InputError
from runner.plan import FEASIBLE_MARK, Cell
from runner.store.durable import write_durably
from runner.store.old_formats import upgraded_cell
from runner.store.schema import FORMAT_VERSION, CellKey, refuse_newer

MANIFEST, VIEW = "manifest.json", "view.json"
TRAINING, TEST = "training", "test"
"""The two output folders inside that of a tuning."""
Manifest = dict[str, Any]
_PAIRING = itemgetter("algorithm", "problem", "problem_params", "instance_hash")


def empty_manifest() -> Manifest:
    lists: Manifest = {"shard": [0, 1], "invocations": [], "cells": [], "revisions": {}}
    return {"format_version": FORMAT_VERSION} | lists


def read_manifest(folder: str | Path) -> Manifest:
    """The manifest in today's format, or an empty one where the folder holds none."""
    path = Path(folder) / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        refuse_newer(path, manifest["format_version"])
        if manifest["format_version"] < FORMAT_VERSION:
            manifest["cells"] = marking_superseded(list(map(upgraded_cell, manifest["cells"])))
            manifest["revisions"] = {}
        return {key: manifest[key] for key in empty_manifest()} | {"format_version": FORMAT_VERSION}
    except (FileNotFoundError, NotADirectoryError):
        return empty_manifest()
    except InputError:
        raise
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}.") from error
    except (ValueError, TypeError, KeyError) as error:
        cure = "Move it away and repeat the sweep's command, which keeps every stored run."
        raise InputError.at(path, None, f"is not a sweep's manifest. {cure}") from error


def write_manifest(folder: Path, manifest: Manifest) -> None:
    write_durably(folder, MANIFEST, json.dumps(manifest, indent=1).encode())


def with_grid(manifest: Manifest, cells: Iterable[Cell], shard: tuple[int, int]) -> Manifest:
    """The manifest with these cells as the current grid, followed by all earlier cells."""
    current = [
        cell_columns(cell)
        | {"seeds": [[cell.seeds.start, cell.seeds.stop]], "current": True}
        | {"plugin": bool(cell.algorithm.files or cell.algorithm.modules)}
        for cell in cells
    ]
    planned = {entry["cell_id"] for entry in current}
    names = {_content(entry): entry["instance"] for entry in reversed(current)}
    earlier = [
        entry | {"current": False, "instance": names.get(_content(entry), entry["instance"])}
        for entry in manifest["cells"]
        if entry["cell_id"] not in planned
    ]
    return manifest | {"shard": list(shard), "cells": marking_superseded(current + earlier)}


def marking_superseded(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The cells, each with `superseded`: whether a later grid ran other code under its name."""
    latest: dict[str, set[str]] = defaultdict(set)
    marked = set()
    for cell in (cell for cell in cells if cell["current"]):
        latest[cell["algorithm"]].add(cell["algorithm_revision"].removesuffix(FEASIBLE_MARK))
        if cell["algorithm_revision"].endswith(FEASIBLE_MARK):
            marked.add(_PAIRING(cell))

    def is_superseded(cell: dict[str, Any]) -> bool:
        if cell["current"] or cell["algorithm"] not in latest:
            return not cell["current"] and cell.get("superseded", False)
        own = cell["algorithm_revision"].removesuffix(FEASIBLE_MARK)
        lacks_mark = own == cell["algorithm_revision"] and _PAIRING(cell) in marked
        return own not in latest[cell["algorithm"]] or lacks_mark

    return [cell | {"superseded": is_superseded(cell)} for cell in cells]


def _content(entry: dict[str, Any]) -> tuple[str, str]:
    return entry["problem"], entry["instance_hash"]


def cell_columns(cell: Cell) -> dict[str, Any]:
    instance, algorithm, problem = cell.instance, cell.algorithm, cell.instance.problem
    key = CellKey(
        cell_id=cell.cell_id,
        problem=instance.problem_name,
        problem_params=instance.problem_params,
        problem_revision=instance.problem_revision,
        instance=instance.instance_name.encode(errors="replace").decode(),  # Files' names vary.
        instance_hash=instance.instance_hash,
        n=int(problem.n),
        optimum=None if instance.optimum is None else float(instance.optimum),
        objective_name=problem.objective_name,
        maximise=bool(problem.maximise),
        algorithm=algorithm.name,
        params=algorithm.params,
        base_algorithm=algorithm.base,
        algorithm_revision=cell.algorithm_revision,
        counts=counted_unit(algorithm.built),
        constraints=cell.constraints_json,
        **vars(cell.rules),
    )
    return vars(key)
