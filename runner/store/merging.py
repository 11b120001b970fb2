"""Joining output folders, such as those of a grid's shards."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from runner.store.durable import write_durably
from runner.store.failures import read_failures
from runner.store.manifest import VIEW, Manifest, marking_superseded, read_manifest
from runner.store.reading import readable_parts
from runner.store.writer import CONFIG, Writer


def merge_into(writer: Writer, source: Path) -> int:
    """Copy the runs that the writer lacks, and return their number. The source is only read."""
    writer.save_manifest(_joined(writer.manifest, read_manifest(source)))
    if (source / CONFIG).exists() and not (writer.folder / CONFIG).exists():
        writer.save_config((source / CONFIG).read_text("utf-8", "surrogateescape"))
    if (source / VIEW).exists() and not (writer.folder / VIEW).exists():
        write_durably(writer.folder, VIEW, (source / VIEW).read_bytes())
    return copy_runs(writer, source)


def copy_runs(writer: Writer, source: Path) -> int:
    """Copy only runs and failures, to a writer whose manifest has their cells. Counts new runs."""
    added = 0
    for rows in readable_parts(source, sealed=True):
        added += writer.add(rows)
        writer.flush_if_due()
    for failure in read_failures(source):
        writer.add_failure(failure)
        writer.earlier_failures.append(failure)
    return added


def _joined(ours: Manifest, theirs: Manifest) -> Manifest:
    cells: dict[str, dict[str, Any]] = {}
    replaced = (
        _replaced(*sorted([ours, theirs], key=_last_start)) if theirs["shard"][1] == 1 else ()
    )
    for cell in ours["cells"] + theirs["cells"]:
        cell = cell | {"current": cell["current"] and cell["cell_id"] not in replaced}
        known = cells.get(cell["cell_id"], cell)
        if known["current"] == cell["current"]:
            cells[cell["cell_id"]] = known | {"seeds": _union(known["seeds"] + cell["seeds"])}
        elif cell["current"]:
            cells[cell["cell_id"]] = cell
    invocations = ours["invocations"] + [
        invocation for invocation in theirs["invocations"] if invocation not in ours["invocations"]
    ]
    return ours | {
        "shard": [0, 1],  # So the runs of a shard that was not given show as missing.
        "invocations": sorted(invocations, key=lambda invocation: invocation["started"]),
        "cells": marking_superseded(sorted(cells.values(), key=lambda cell: not cell["current"])),
        "revisions": theirs["revisions"] | ours["revisions"],
    }


def _last_start(manifest: Manifest) -> str:
    return max((str(each["started"]) for each in manifest["invocations"]), default="")


def _replaced(older: Manifest, newer: Manifest) -> set[str]:
    """The older folder's cells whose algorithm the newer one runs in another revision."""
    earlier = [cell | {"current": False} for cell in older["cells"]]
    marked = marking_superseded([*newer["cells"], *earlier])[len(newer["cells"]) :]
    return {cell["cell_id"] for cell in marked if cell["superseded"]}


def _union(spans: Iterable[list[int]]) -> list[list[int]]:
    union: list[list[int]] = []
    for start, stop in sorted(spans):
        if union and start <= union[-1][1]:
            union[-1][1] = max(union[-1][1], stop)
        else:
            union.append([start, stop])
    return union
