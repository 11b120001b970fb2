"""The immutable Parquet files under `runs/`, each named after the hash of its bytes."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from problems.errors import InputError
from runner.store.durable import write_durably
from runner.store.schema import RUN_SCHEMA, refuse_newer

RUNS = "runs"
_VERSION_KEY = b"compset_runner_format"


class DamagedPart(Exception):
    """A file under `runs/` is not what a sweep wrote there. The message says how."""


def list_parts(folder: Path) -> list[Path]:
    return sorted((folder / RUNS).glob("*.parquet"))


def write_part(folder: Path, rows: pa.Table) -> Path:
    sink = pa.BufferOutputStream()
    pq.write_table(rows.cast(RUN_SCHEMA), sink, compression="zstd", write_page_checksum=True)
    content = memoryview(sink.getvalue())
    return write_durably(folder, f"{RUNS}/{_name_for(content)}", content)


def read_part(path: Path, columns: Sequence[str] | None = None, sealed: bool = False) -> pa.Table:
    """The rows of one part. With `sealed`, also insist that not one byte of it has changed."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise
    except OSError as error:  # The fault may pass, so this is no reason to call the part damaged.
        raise InputError.at(path, None, f"cannot be read: {error.strerror}.") from error
    try:
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
        _check_schema(path, file.schema_arrow)
        rows = file.read(columns, use_threads=False).cast(schema_of(columns))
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
                vanished = True  # Its replacement came first, so the next listing has it.
        if not vanished:
            return


def schema_of(columns: Sequence[str] | None) -> pa.Schema:
    if columns is None:
        return RUN_SCHEMA
    return pa.schema([RUN_SCHEMA.field(name) for name in columns], RUN_SCHEMA.metadata)


def _check_schema(path: Path, schema: pa.Schema) -> None:
    version = (schema.metadata or {}).get(_VERSION_KEY, b"")
    if version.isdigit():
        refuse_newer(path, int(version))
    if (schema.names, schema.types) != (RUN_SCHEMA.names, RUN_SCHEMA.types):
        raise DamagedPart("does not have the columns of a run")


def _name_for(content: bytes | memoryview) -> str:
    return f"{hashlib.sha256(content).hexdigest()[:32]}.parquet"
