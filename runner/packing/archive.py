"""Gathers a folder's rows and the user's files behind them into one archive."""

import json
import os
import shutil
import tarfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from problems.errors import InputError
from runner.config.snapshot import Move, with_paths
from runner.console import say, some_of
from runner.meaning import meaning_of_files
from runner.packing.guide import write_guide
from runner.report.writing import write_report
from runner.store.durable import STAGING, explaining_write_errors
from runner.store.failures import ERRORS
from runner.store.lock import LOCK, locked
from runner.store.manifest import MANIFEST, VIEW, Manifest
from runner.store.parts import RUNS
from runner.store.reading import output_folder
from runner.store.swapping import settle_swap
from runner.store.writer import open_writer
from runner.verification.rebuilding import TASK_OF, Rebuilt, rebuild
from runner.verification.whereabouts import PACKED, SOURCES, mirrored

_SUFFIX = ".tar.gz"


def pack(folder: Path, target: Path | None = None, instances: bool = True) -> Path:
    """Write the archive, and return its path. What it cannot hold is said, there and here."""
    folder = output_folder(folder).resolve()
    target = (target or Path(folder.name)).expanduser()
    name = target.name.removesuffix(_SUFFIX)
    if not name or target.suffix in (".zip", ".tar", ".tgz"):
        raise InputError.at(target, None, f"is no name for the archive. Give NAME{_SUFFIX}.")
    if (target := target.with_name(name + _SUFFIX)).exists():
        raise InputError.at(target, None, "exists already. Delete it, or give another name.")
    with (
        explaining_write_errors(target.parent),
        TemporaryDirectory(prefix=".pack", dir=target.parent.absolute()) as scratch,
    ):
        (draft := Path(scratch, name)).mkdir()
        manifest = _copy_runs(folder, draft)
        for gap in _add_sources(folder, draft, manifest, instances):
            say(gap)
        write_report(draft)
        shutil.rmtree(draft / STAGING, ignore_errors=True)
        with tarfile.open(Path(scratch, target.name), "w:gz") as archive:
            archive.add(draft, name, filter=_anonymous)
        Path(scratch, target.name).rename(target)
    return target


def _copy_runs(folder: Path, draft: Path) -> Manifest:
    """Only the copy is repaired and migrated, so that older releases can still open the folder."""
    with locked(folder):
        settle_swap(folder)
        for each in filter(Path.exists, (folder / n for n in (MANIFEST, VIEW, RUNS, ERRORS))):
            (shutil.copytree if each.is_dir() else shutil.copy)(each, draft / each.name)
    with open_writer(draft) as writer:
        (draft / LOCK).unlink()
        return writer.manifest


def _add_sources(folder: Path, draft: Path, manifest: Manifest, instances: bool) -> list[str]:
    """Copy the user's files, each to where it lay when it ran. Returns what is lacking."""
    rebuilt = rebuild(folder, manifest, every_config=True)
    configs = dict.fromkeys(each["config"] for each in reversed(manifest["invocations"]))
    moves = {config: rebuilt.moves.get(config, str) for config in configs}
    former = partial(_former_path, list(_anchors(moves)))
    scripts, changed = _scripts(manifest, moves)
    data = {former(file): file for file in rebuilt.sources.instances}
    files = {former(file): file for file in rebuilt.sources.code} | scripts
    homes = [Path(with_paths(config)[1]["working_folder"]).absolute() for config in configs]
    root = Path(os.path.commonpath([*homes, *(path.parent for path in files | data)] or [folder]))

    def place(path: Path) -> Path:
        return Path(mirrored(root, draft / SOURCES, str(path.absolute())))

    for home in homes:
        place(home).mkdir(parents=True, exist_ok=True)
    for path, file in (files | data if instances else files).items():
        place(path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, place(path))
    (draft / PACKED).write_text(json.dumps({"root": str(root)}))

    gaps = [f"Left out, as changed or gone since the sweep: {some_of(changed)}."] * bool(changed)
    gaps += _gaps(manifest, rebuilt)
    write_guide(draft, manifest, rebuilt, place, {place(p): file for p, file in data.items()}, gaps)
    return gaps


def _anchors(moves: dict[str, Move]) -> Iterator[tuple[str, Move]]:
    """The working folders that are elsewhere now, each with the way there."""
    for config, move in moves.items():
        if move(home := with_paths(config)[1]["working_folder"]) != home:
            yield home, move


def _former_path(anchors: list[tuple[str, Move]], file: Path) -> Path:
    """The stored configs name a file by where it was, so that is its place in the archive."""
    for home, move in anchors:
        former = os.path.normpath(Path(home, os.path.relpath(file, move(home))))
        if move(former) == os.path.normpath(file):
            return Path(former)
    return Path(os.path.normpath(file))


def _scripts(manifest: Manifest, moves: dict[str, Move]) -> tuple[dict[Path, Path], list[str]]:
    """The files behind sweeps from Python that still are as they last ran, and the others."""
    kept, changed = {}, {}
    for invocation in manifest["invocations"]:
        for path, meaning in invocation.get("scripts", {}).items():
            file = Path(moves[invocation["config"]](path))
            if file.is_file() and meaning_of_files([file]) == meaning:
                kept[Path(path)] = file
            changed[Path(path)] = file.name
    return kept, [name for path, name in changed.items() if path not in kept]


def _gaps(manifest: Manifest, rebuilt: Rebuilt) -> Iterator[str]:
    lacking = [entry for entry in manifest["cells"] if entry["cell_id"] not in rebuilt.cells]
    if names := {e["instance"]: None for e in lacking if TASK_OF(e) not in rebuilt.tasks}:
        cause = rebuilt.obstacle or "The instance or the problem has changed since."
        yield f"Readers cannot re-score the runs on {some_of(list(names))}. {cause}"
    if outside := sorted(map(str, rebuilt.sources.outside)):
        yield f"To repeat the programs, readers need these at the same paths: {some_of(outside)}."
    if names := {e["algorithm"]: None for e in lacking if TASK_OF(e) in rebuilt.tasks}:
        yield (
            f"Readers can re-score, but not replay, runs of {some_of(list(names))} whose code was "
            "given in Python, or has changed since."
        )


def _anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member
