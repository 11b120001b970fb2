"""Removing cells, or the records of failed runs, from a folder."""

from collections.abc import Set
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from runner.store.durable import explaining_write_errors
from runner.store.failures import read_failures
from runner.store.parts import list_parts, read_part, replace_parts
from runner.store.writer import Writer


def drop(writer: Writer, cell_ids: Set[str], failures_of: Set[str]) -> None:
    """Remove these cells with their runs, and the failures of those.

    All runs go in one step, and the manifest changes last. So after a kill, the runs are all there
    or all count as missing, and the same command finishes the job.
    """
    folder, ids = writer.folder, pa.array(sorted(cell_ids), pa.string())

    def is_dropped(rows: pa.Table) -> pa.ChunkedArray:
        return pc.is_in(rows["cell_id"], ids)

    with explaining_write_errors(folder):
        parts = list_parts(folder)
        if hit := [p for p in parts if pc.any(is_dropped(read_part(p, ["cell_id"]))).as_py()]:
            kept = (rows.filter(pc.invert(is_dropped(rows))) for rows in map(read_part, hit))
            replace_parts(folder, hit, kept)
        for failure in list(read_failures(folder)):
            if failure.cell_id in failures_of:
                (folder / failure.file_name).unlink(missing_ok=True)
    cells = [cell for cell in writer.manifest["cells"] if cell["cell_id"] not in cell_ids]
    writer.save_manifest(writer.manifest | {"cells": _reinstated(cells)})


def _reinstated(cells: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The cells, with an algorithm's newest revision in force again if its successor is gone."""
    in_force = {cell["algorithm"] for cell in cells if not cell.get("superseded")}
    newest = {cell["algorithm"]: cell["algorithm_revision"] for cell in reversed(cells)}
    return [
        cell | {"superseded": cell["algorithm_revision"] != newest[cell["algorithm"]]}
        if cell["algorithm"] not in in_force
        else cell
        for cell in cells
    ]
