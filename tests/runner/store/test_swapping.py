"""A kill at every step of a migration and of a compaction."""

import os
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from runner.store import compaction, swapping
from runner.store.parts import write_part
from runner.store.reading import load, read_manifest
from runner.store.schema import RUN_SCHEMA
from runner.store.writer import open_writer
from tests.runner.store.synthetic import rows_for

FORMAT_1 = Path(__file__).parents[2] / "released" / "format_1"
CHANGES = ("mkdir", "link", "rename", "replace", "unlink", "rmdir", "fsync")


def states_during(action, folder, monkeypatch):
    """Copies of the folder as a SIGKILL before each change, or after the last, would leave it."""
    copies = {}
    copying = False

    def keep():
        nonlocal copying
        state = frozenset((path, path.stat().st_ino) for path in folder.rglob("*"))
        if not copying and state not in copies:
            copying = True
            copy = folder.with_name(f"state{len(copies)}")
            copies[state] = shutil.copytree(folder, copy)
            copying = False

    def watched(change):
        return lambda *arguments, **options: (keep(), change(*arguments, **options))[1]

    with monkeypatch.context() as patch:
        for name in CHANGES:
            patch.setattr(os, name, watched(getattr(os, name)))
        action()
    keep()
    return list(copies.values())


def as_outsiders_see_it(folder):
    parts = [pq.ParquetFile(path).read() for path in (folder / "runs").iterdir()]
    assert len({tuple(part.column_names) for part in parts}) == 1
    return sorted(
        (row["cell_id"], row["seed"])
        for part in parts
        for row in part.select(["cell_id", "seed"]).to_pylist()
    )


def migrate(folder):
    with open_writer(folder):
        pass


def in_order(folder):
    return load(folder).sort_by([("cell_id", "ascending"), ("seed", "ascending")])


@pytest.mark.parametrize("can_exchange", [True, False])
@pytest.mark.parametrize("job", ["migration", "compaction"])
def test_a_kill_at_any_step_loses_and_repeats_nothing(tmp_path, monkeypatch, job, can_exchange):
    folder = tmp_path / "out"
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    if job == "migration":
        shutil.copytree(FORMAT_1, folder)
        for part in sorted((folder / "runs").iterdir())[2:]:
            part.unlink()
    else:
        monkeypatch.setattr(compaction, "MOST_SMALL_PARTS", 2)
        monkeypatch.setattr(compaction, "_JOINED_AT_ONCE", 2)
        for seed in range(3):
            write_part(folder, rows_for([seed]))
    if not can_exchange:
        monkeypatch.setattr(swapping, "_exchange", lambda one, other: False)
    keys, rows = as_outsiders_see_it(folder), in_order(folder)
    before = set((folder / "runs").iterdir())

    action = migrate if job == "migration" else compaction.compact
    states = states_during(lambda: action(folder), folder, monkeypatch)
    assert set((folder / "runs").iterdir()) != before
    assert sum(not (state / "runs").exists() for state in states) == (0 if can_exchange else 1)
    for state in states:
        assert not (state / "runs").exists() or as_outsiders_see_it(state) == keys
        assert in_order(state).equals(rows)
        migrate(state)
        assert as_outsiders_see_it(state) == keys
        assert pq.read_schema(next(state.glob("runs/*"))).names == RUN_SCHEMA.names
        assert not [*state.glob(".staging/*"), *state.glob("runs.previous")]


def test_without_hard_links_a_migration_copies_what_it_keeps(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    folder = shutil.copytree(FORMAT_1, tmp_path / "out")
    (folder / "runs" / "_notes.txt").write_text("mine")
    rows = in_order(folder)
    monkeypatch.setattr(os, "link", refuse)
    migrate(folder)
    assert in_order(folder).equals(rows)
    assert (folder / "runs" / "_notes.txt").read_text() == "mine"
    assert '"format_version": 3' in (folder / "manifest.json").read_text()


def test_old_rows_get_the_new_columns():
    rows = load(FORMAT_1).to_pylist()
    assert {(row["solved"], row["ended_by"]) for row in rows} >= {
        (True, "optimum"),
        (None, "budget"),
    }
    for name, value in {"counts": "evaluations", "cpu_model": "AMD EPYC", "bound": None}.items():
        assert set(load(FORMAT_1, [name])[name].to_pylist()) == {value}
    cells = read_manifest(FORMAT_1)["cells"]
    assert {cell["algorithm"] for cell in cells if cell["plugin"]} == {"tournament"}


def test_a_host_with_two_processors_gives_old_rows_none(tmp_path):
    manifest = shutil.copytree(FORMAT_1, tmp_path / "out") / "manifest.json"
    manifest.write_text(manifest.read_text().replace("AMD EPYC", "Another", 1))
    assert set(load(tmp_path / "out")["cpu_model"].to_pylist()) == {None}
