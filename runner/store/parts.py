"""The immutable Parquet files under `runs/`, each named after the hash of its bytes."""

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from problems.errors import InputError
from runner.store import old_formats
from runner.store.durable import write_durably
from runner.store.manifest import read_manifest
from runner.store.schema import RUN_SCHEMA, refuse_newer
from runner.store.swapping import RUNS, consistent_listing, next_runs

_VERSION_KEY = b"compset_runner_format"


class DamagedPart(Exception):
    """A file under `runs/` is not what a sweep wrote there. The message says how."""


def list_parts(folder: Path) -> list[Path]:
    return sorted(path for path in consistent_listing(folder) if path.name.endswith(".parquet"))


def write_part(folder: Path, rows: pa.Table, under: Path = Path(RUNS)) -> Path:
    sink = pa.BufferOutputStream()
    pq.write_table(rows.cast(RUN_SCHEMA), sink, compression="zstd", write_page_checksum=True)
    content = memoryview(sink.getvalue())
    return write_durably(folder, str(under / _name_for(content)), content)


def replace_parts(folder: Path, old: Collection[Path], new: Iterable[pa.Table]) -> None:
    """Replace parts atomically: if the process dies, `runs/` has all the old or all the new."""
    with next_runs(folder, without=old) as draft:
        for rows in filter(len, new):
            write_part(folder, rows, draft.relative_to(folder))


def is_outdated(path: Path) -> bool:
    """Whether a readable part has an earlier format."""
    with path.open("rb") as file:
        return _is_old(pq.read_schema(file))


def read_part(path: Path, columns: Sequence[str] | None = None, sealed: bool = False) -> pa.Table:
    """One part's rows, in today's format. With `sealed`, insist that no byte of it has changed."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise
    except OSError as error:  # The fault may pass, so this is no reason to call the part damaged.
        raise InputError.at(path, None, f"cannot be read: {error.strerror}.") from error
    try:
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
        rows = _rows(path, file, schema_of(columns))
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise DamagedPart("cannot be read as Parquet") from error
    if sealed and path.name != _name_for(content):
        raise DamagedPart("was changed or renamed after it was written")
    return rows


def each_part(
    folder: Path, columns: Sequence[str] | None = None, sealed: bool = False
) -> Iterator[tuple[Path, pa.Table | DamagedPart]]:
    """Each part with its rows or its damage. No run is missed while a sweep is joining parts."""
    visited: set[Path] = set()
    while unvisited := [path for path in list_parts(folder) if path not in visited]:
        visited.update(unvisited)
        vanished = False
        for path in unvisited:
            try:
                yield path, read_part(path, columns, sealed)
            except DamagedPart as damage:
                yield path, damage
            except FileNotFoundError:
                vanished = True  # The next listing has its replacement.
        if not vanished:
            return


def schema_of(columns: Sequence[str] | None) -> pa.Schema:
    if columns is None:
        return RUN_SCHEMA
    return pa.schema([RUN_SCHEMA.field(name) for name in columns], RUN_SCHEMA.metadata)


def _rows(path: Path, file: pq.ParquetFile, wanted: pa.Schema) -> pa.Table:
    schema = file.schema_arrow
    version = (schema.metadata or {}).get(_VERSION_KEY, b"")
    if version.isdigit():
        refuse_newer(path, int(version))
    if _has_columns(schema, RUN_SCHEMA):
        return file.read(wanted.names, use_threads=False).cast(wanted)
    if not _is_old(schema):
        raise DamagedPart("does not have the columns of a run")
    old = file.read(old_formats.columns_behind(wanted, schema), use_threads=False)
    rows = old_formats.upgraded_rows(
        old, wanted, lambda: read_manifest(path.parents[1])["invocations"]
    )
    return rows.cast(wanted)


def _is_old(schema: pa.Schema) -> bool:
    return any(_has_columns(schema, old) for old in (old_formats.SCHEMA_1, old_formats.SCHEMA_2))


def _has_columns(schema: pa.Schema, expected: pa.Schema) -> bool:
    return (schema.names, schema.types) == (expected.names, expected.types)


def _name_for(content: bytes | memoryview) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:32]}.parquet"
