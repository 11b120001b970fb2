"""Reading an output folder. It takes no lock and changes nothing, so it works during a sweep."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from problems.errors import InputError
from runner.store.failed_rows import failed_rows, noting_failures
from runner.store.failures import Failure, read_failures
from runner.store.manifest import MANIFEST, TEST, TRAINING, Manifest, read_manifest
from runner.store.parts import DamagedPart, each_part, schema_of
from runner.store.schema import RUN_SCHEMA
from runner.store.seeds import KEY_COLUMNS, Seeds, StoredSeeds
from runner.store.swapping import PREVIOUS, RUNS

__all__ = ["load", "missing_runs", "read_batches", "read_errors", "read_manifest"]

_BATCH_ROWS = 65_536


def load(
    folder: str | Path, columns: Sequence[str] | None = None, *, failed: bool = False
) -> pa.Table:
    """Every stored run, once, in no particular order. A renamed instance has its latest name.

    With `failed`, each failed run gets a row too. Without, they travel in the table's metadata.
    """
    runs = pa.Table.from_batches(list(read_batches(folder, columns)), schema_of(columns))
    failures = read_failed_rows(folder)
    if failed:
        runs, failures = pa.concat_tables([runs, failures.select(runs.column_names)]), failures[:0]
    return noting_failures(runs, failures)


def read_failed_rows(folder: str | Path) -> pa.Table:
    return failed_rows(read_manifest(folder), (Failure(**each) for each in read_errors(folder)))


def read_batches(
    folder: str | Path, columns: Sequence[str] | None = None
) -> Iterator[pa.RecordBatch]:
    """The rows of `load`, with only one part in memory at a time."""
    folder = output_folder(folder)
    wanted = RUN_SCHEMA.names if columns is None else list(columns)
    for name in wanted:
        if name not in RUN_SCHEMA.names:
            raise InputError.unknown("column", name, RUN_SCHEMA.names)
    cells = read_manifest(folder)["cells"]
    ids = pa.array([cell["cell_id"] for cell in cells], pa.string())
    names = pa.array([cell["instance"] for cell in cells], pa.string())
    seen = StoredSeeds()
    for part in readable_parts(folder, list(dict.fromkeys([*wanted, *KEY_COLUMNS]))):
        is_new = seen.add(part)
        rows = part if is_new.all() else part.filter(is_new)
        if "instance" in wanted:
            rows = _renamed(rows, ids, names)
        yield from rows.select(wanted).to_batches(_BATCH_ROWS)


def read_errors(folder: str | Path) -> list[dict[str, Any]]:
    """The failed runs that have not succeeded since."""
    folder = output_folder(folder)
    if not any(read_failures(folder)):
        return []
    return [asdict(failure) for failure in open_failures(folder, stored_seeds(folder))]


def missing_runs(folder: str | Path) -> dict[str, int]:
    """How many planned runs are not stored, failed ones included, for each cell that lacks any."""
    folder = output_folder(folder)
    missing = missing_seeds(read_manifest(folder), stored_seeds(folder))
    return {cell_id: len(seeds) for cell_id, seeds in missing.items() if len(seeds)}


def output_folder(folder: str | Path) -> Path:
    """The path, after checking that a sweep has written there."""
    path = Path(folder)
    if not ((path / MANIFEST).is_file() or (path / RUNS).is_dir() or (path / PREVIOUS).is_dir()):
        if (path / TRAINING / MANIFEST).is_file():
            cure = f"Give {path / TEST}, or {path / TRAINING}."
            raise InputError.at(path, None, f"is a tuning's folder, which holds two. {cure}")
        fault = f"has no {MANIFEST} and no {RUNS}/" if path.is_dir() else "is not a folder"
        raise InputError.at(path, None, f"{fault}. Give the folder that a sweep had as output=.")
    return path


def stored_seeds(folder: Path) -> StoredSeeds:
    stored = StoredSeeds()
    for rows in readable_parts(folder, KEY_COLUMNS):
        stored.add(rows)
    return stored


def missing_seeds(manifest: Manifest, stored: StoredSeeds) -> dict[str, Seeds]:
    shard = tuple(manifest["shard"])
    return {
        cell["cell_id"]: stored.missing(cell["cell_id"], (range(*s) for s in cell["seeds"]), shard)
        for cell in manifest["cells"]
    }


def open_failures(folder: Path, stored: StoredSeeds) -> list[Failure]:
    """The failed runs that have not succeeded since."""
    failures = (each for each in read_failures(folder) if not stored.has(each.cell_id, each.seed))
    return sorted(failures, key=lambda each: (each.instance, each.algorithm, each.seed))


def readable_parts(
    folder: Path, columns: Sequence[str] | None = None, sealed: bool = False
) -> Iterator[pa.Table]:
    """Each part's rows, in which a run may recur. A damaged part is left out, with a warning."""
    for path, rows in each_part(folder, columns, sealed):
        if isinstance(rows, DamagedPart):
            logging.getLogger(__name__).warning(
                "Warning: %s %s, and is left out. The sweep's command redoes its runs.", path, rows
            )
        else:
            yield rows


def _renamed(rows: pa.Table, cell_ids: pa.Array, names: pa.Array) -> pa.Table:
    latest = pc.coalesce(names.take(pc.index_in(rows["cell_id"], cell_ids)), rows["instance"])
    position = rows.schema.get_field_index("instance")
    return rows.set_column(position, RUN_SCHEMA.field("instance"), latest)
