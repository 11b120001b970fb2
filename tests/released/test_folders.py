"""What a release wrote keeps opening.

`format_1` is the work of commit 8acfac3, and `format_2` and `calls.jsonl` are that of b5a0355.
"""

import json
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import runner
from runner.cli import main
from tests.released import corpus
from tests.released.test_ids import with_bytecode
from tests.runner.config.workspace import working_folder
from tests.runner.sweeping import snapshot, without_report

__all__ = ["working_folder"]

HERE = Path(__file__).parent


@pytest.fixture(params=["format_1", pytest.param("format_2", marks=with_bytecode)])
def folder(request, working_folder):
    for name in (request.param, "plugins"):
        shutil.copytree(HERE / name, name)
    return request.param


def stored(folder):
    return pq.read_table(HERE / folder / "runs").sort_by("run_id")


def assert_whole(folder):
    rows = stored(folder)
    assert runner.load(folder).select(rows.column_names).sort_by("run_id").equals(rows)


def test_it_opens_and_reports(folder):
    assert main(["report", folder]) == 0
    assert "tournament" in Path(folder, "report.html").read_text()
    assert_whole(folder)


def test_it_verifies(folder, capsys):
    assert main(["verify", folder]) == 0
    assert f"{len(stored(folder))} runs" in "".join(capsys.readouterr())


def test_it_resumes_with_nothing_to_run(folder, capsys):
    for invocation in json.loads((HERE / folder / "manifest.json").read_text())["invocations"]:
        if invocation.get("call"):
            runner.sweep(
                problem="max_clique",
                instances=[corpus.EDGES, "johnson8-2-4"],
                algorithms=[corpus.sampling, "ts"],
                seeds=2,
                budget=50,
                executor="local",
                output=folder,
            )
        else:
            assert without_report(invocation["command"]) == 0
        assert ", 0 to run" in capsys.readouterr().err
    assert_whole(folder)


def test_it_merges_and_is_only_read(folder):
    before = snapshot(folder)
    assert without_report(["merge", folder, "--output", "merged"]) == 0
    merged = pq.read_table("merged/runs").sort_by("run_id")
    assert merged.equals(runner.load(folder).sort_by("run_id"))
    assert snapshot(folder) == before


@pytest.mark.slow
def test_it_is_packed_whole_and_not_migrated(folder):
    before = snapshot(f"{folder}/runs"), Path(folder, "manifest.json").read_bytes()
    assert main(["pack", folder, "--to", "study"]) == 0
    assert (snapshot(f"{folder}/runs"), Path(folder, "manifest.json").read_bytes()) == before
    shutil.unpack_archive("study.tar.gz", "reader", filter="data")
    packed, own = (runner.load(each).sort_by("run_id") for each in ("reader/study", folder))
    assert packed.equals(own)
    assert main(["verify", "reader/study"]) == 0


@with_bytecode
def test_a_file_of_calls_resumes_with_no_call_made_again(capsys):
    calls = Path(shutil.copy(HERE / "calls.jsonl", "."))
    found = runner.solve(corpus.linear, n=8, budget=40, output=calls)
    assert (found.objective, found.evaluations) == (-15, 40)
    assert "holds 40 calls" in capsys.readouterr().err
    assert calls.read_bytes() == (HERE / "calls.jsonl").read_bytes()
