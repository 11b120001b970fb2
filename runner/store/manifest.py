"""`manifest.json`: which cells were planned, and by which commands."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from problems.errors import InputError
from runner.plan import Cell
from runner.store.durable import write_durably
from runner.store.schema import FORMAT_VERSION
from runner.store.version import refuse_newer

MANIFEST = "manifest.json"
Manifest = dict[str, Any]


def empty_manifest() -> Manifest:
    return {"format_version": FORMAT_VERSION, "shard": [0, 1], "invocations": [], "cells": []}


def read_manifest(folder: str | Path) -> Manifest:
    """The manifest, or an empty one where the folder holds none."""
    path = Path(folder) / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        refuse_newer(path, manifest["format_version"])
        return {key: manifest[key] for key in empty_manifest()}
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


def cell_columns(cell: Cell) -> dict[str, Any]:
    """The values of CELL_FIELDS, which all rows of a cell share."""
    subject = cell.subject
    return {
        "cell_id": cell.cell_id,
        "problem": subject.problem_name,
        "problem_params": subject.problem_params,
        "problem_revision": subject.problem_revision,
        "instance": subject.instance_name.encode(errors="replace").decode(),  # Files' names vary.
        "instance_hash": subject.instance_hash,
        "n": int(subject.problem.n),
        "optimum": None if subject.optimum is None else float(subject.optimum),
        "objective_name": subject.problem.objective_name,
        "maximise": subject.problem.maximise,
        "algorithm": cell.algorithm_name,
        "params": cell.params,
        "base_algorithm": cell.base_algorithm,
        "algorithm_revision": cell.algorithm_revision,
        "protocol": cell.protocol,
        "budget": cell.budget,
        "time_limit": cell.time_limit,
    }


def with_grid(manifest: Manifest, cells: Iterable[Cell], shard: tuple[int, int]) -> Manifest:
    """The manifest with these cells as the current grid, followed by all earlier cells."""
    current = [
        cell_columns(cell) | {"seeds": [[cell.seeds.start, cell.seeds.stop]], "current": True}
        for cell in cells
    ]
    planned = {entry["cell_id"] for entry in current}
    names = {_content(entry): entry["instance"] for entry in reversed(current)}
    earlier = [
        entry | {"current": False, "instance": names.get(_content(entry), entry["instance"])}
        for entry in manifest["cells"]
        if entry["cell_id"] not in planned
    ]
    return manifest | {"shard": list(shard), "cells": current + earlier}


def _content(entry: dict[str, Any]) -> tuple[str, str]:
    return entry["problem"], entry["instance_hash"]
