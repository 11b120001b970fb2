"""Folders that a release wrote keep opening. `format_1` is the work of commit 8acfac3."""

import json
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import runner
from runner.cli import main
from tests.runner.config.workspace import working_folder
from tests.runner.sweeping import snapshot, without_report

__all__ = ["working_folder"]

HERE = Path(__file__).parent
STORED = pq.read_table(HERE / "format_1/runs").sort_by("run_id")
COMMANDS = [
    invocation["command"]
    for invocation in json.loads((HERE / "format_1/manifest.json").read_text())["invocations"]
]


@pytest.fixture(autouse=True)
def copies(working_folder):
    for name in ("format_1", "plugins"):
        shutil.copytree(HERE / name, name)


def assert_whole():
    assert runner.load("format_1").select(STORED.column_names).sort_by("run_id").equals(STORED)


def test_it_opens_and_reports():
    assert main(["report", "format_1"]) == 0
    assert "compset_ts" in Path("format_1/report.html").read_text()
    assert_whole()


def test_it_verifies(capsys):
    assert main(["verify", "format_1"]) == 0
    assert f"{len(STORED)} runs" in "".join(capsys.readouterr())


def test_it_resumes_with_nothing_to_run(capsys):
    for command in COMMANDS:
        assert main(command) == 0
        assert ", 0 to run" in capsys.readouterr().err
    assert_whole()


def test_it_merges_and_is_only_read():
    before = snapshot("format_1")
    assert without_report(["merge", "format_1", "--output", "merged"]) == 0
    merged = pq.read_table("merged/runs").sort_by("run_id")
    assert merged.equals(runner.load("format_1").sort_by("run_id"))
    assert snapshot("format_1") == before
