"""A study is checked and repeated where it was not made."""

import csv
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

import runner
from runner.cli import main
from tests.runner.comparing import guess, said, sweep
from tests.runner.config.workspace import working_folder, write
from tests.runner.sweeping import without_report

__all__ = ["working_folder"]

TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"
SEARCH = """
from rates import RATE

def sampling(run, tries=3):
    for _ in range(tries):
        run.score(run.rng.random(run.n) < RATE)
"""
GRID = "-cd conf problem=max_clique seeds=2 budget=20 executor=local"


@pytest.fixture
def project(working_folder, monkeypatch):
    write("home/paper/conf/sampler.py", SEARCH)
    write("home/paper/conf/rates.py", "RATE = 0.5")
    write("home/paper/conf/algorithm/mine.yaml", "_target_: sampler.sampling")
    write("home/paper/conf/algorithm/secret.yaml", "_target_: sampler.sampling")
    write("home/paper/graphs/near.clq", TRIANGLE)
    write("home/data/far.clq", TRIANGLE.replace("e 3 4", "e 1 4"))
    write("home/paper/optima.csv", "far,3")
    monkeypatch.chdir("home/paper")
    instances = f"instances=[graphs/*.clq,{working_folder}/home/data/far.clq,hamming6-4]"
    keys = f"{GRID} {instances} optima=optima.csv algorithms=[mine,ts] output=outputs/study"
    assert without_report(keys.split()) == 0
    monkeypatch.chdir(working_folder)
    return working_folder / "home"


def unpacked(archive, project=None):
    if project:
        shutil.rmtree(project)
    subprocess.run(["tar", "-xzf", archive, "--one-top-level=reader"], check=True)
    return Path("reader", Path(archive).name.removesuffix(".tar.gz"))


def assert_verifies(folder, capsys, counts="12 runs checked, 12 re-scored, 12 replayed."):
    capsys.readouterr()
    assert main(["verify", str(folder)]) == 0
    assert counts in said(capsys)


def repeat(folder):
    for line in re.findall(r"(?m)^    (\(cd .*)$", (folder / "README.md").read_text()):
        command = line.replace("&& python", f"&& {sys.executable}")
        command = command[:-1] + " executor=local report=false)" if "-m runner" in line else command
        subprocess.run(["sh", "-c", command], cwd=folder, check=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "folder"),
    [("home", "away", "away/paper/outputs/study"), ("home/paper/outputs/study", "x", "x")],
)
def test_a_moved_folder_verifies_and_packs(project, old, new, folder, capsys):
    Path(old).rename(new)
    assert_verifies(folder, capsys)
    assert main(["pack", folder, "--to", "study"]) == 0
    assert_verifies(unpacked("study.tar.gz", new if old == "home" else project), capsys)


def test_a_package_verifies_reports_and_repeats_without_its_origin(project, capsys):
    ids = set(runner.load("home/paper/outputs/study")["run_id"].to_pylist())
    assert main(["pack", "home/paper/outputs/study"]) == 0
    assert main(["pack", "home/paper/outputs/study"]) == 2 and "exists already" in said(capsys)
    with tarfile.open("study.tar.gz") as archive:
        assert not [name for name in archive.getnames() if "secret" in name or "/." in name]
    folder = unpacked("study.tar.gz", project)
    assert_verifies(folder, capsys)
    assert main(["report", str(folder)]) == 0
    listed = {row["name"]: row for row in csv.DictReader((folder / "instances.csv").open())}
    assert listed["hamming6-4"]["address"].startswith("http") and "sources/data/far.clq" in listed
    repeat(folder)
    assert set(runner.load(folder / "repeated")["run_id"].to_pylist()) == ids
    assert main(["pack", str(folder), "--to", "again.tar.gz"]) == 0
    assert_verifies(unpacked("again.tar.gz", folder), capsys)


@pytest.mark.slow
def test_a_package_repeats_what_is_left_after_a_change_of_mind(project, monkeypatch, capsys):
    monkeypatch.chdir(project / "paper")
    for words in (["--algorithm", "mine"], ["--instance", "far"]):
        assert main(["drop", "outputs/study", *words, "--yes"]) == 0
    (project / "data/far.clq").unlink()
    write("optima.csv", "near,3")
    assert_verifies("outputs/study", capsys, "4 runs checked, 4 re-scored, 4 replayed.")
    assert main(["pack", "outputs/study", "--to", str(project.parent / "study")]) == 0
    monkeypatch.chdir(project.parent)
    repeat(folder := unpacked("study.tar.gz", project))
    repeated = runner.load(folder / "repeated").to_pydict()
    assert set(repeated["algorithm"]) == {"ts"} and len(repeated["seed"]) == 4


@pytest.mark.slow
@pytest.mark.parametrize("instances", ["graphs", "graphs/*.clq", "{home}/graphs/*"])
def test_what_was_dropped_is_neither_shipped_nor_repeated(instances, working_folder):
    write("graphs/kept.clq", TRIANGLE)
    write("graphs/secret.clq", TRIANGLE.replace("e 3 4", "e 1 4"))
    listed = f"instances=[{instances.format(home=working_folder)},hamming6-2,hamming6-4]"
    keys = f"{GRID.removeprefix('-cd conf')} {listed} algorithms=[ts,compset_ts] output=out"
    assert without_report([*keys.split(), "algorithm.ts.tenure=[1,2,3]"]) == 0
    for words in (
        ["--instance", "secret", "hamming6-2"],
        ["--only", "tenure=1", "tenure=2"],
        ["--only", "search.tenure=1"],
        ["--only", "search.tenure=2"],
    ):
        assert main(["drop", "out", *words, "--yes"]) == 0
    repeat(folder := unpacked(runner.Results("out").pack(), "graphs"))
    assert [path.name for path in folder.rglob("*.clq")] == ["kept.clq"]
    again, first = (runner.load(each)["run_id"].sort() for each in (folder / "repeated", folder))
    assert again == first and len(first) == 8


@pytest.mark.slow
def test_a_tunings_test_is_repeated_without_the_training_instances(project, monkeypatch):
    monkeypatch.chdir(project / "paper")
    keys = "instances=[graphs,../data] algorithms=[mine] algorithm.mine.tries=interval(1,20)"
    assert without_report(f"tune {GRID} {keys} trials=4 output=tuned".split()) == 0
    monkeypatch.chdir(project.parent)
    repeat(folder := unpacked(runner.Results("home/paper/tuned/test").pack(), project))
    again, first = (runner.load(each)["run_id"].sort() for each in (folder / "repeated", folder))
    assert again == first


def test_a_program_that_the_package_cannot_serve_is_named(working_folder, capsys):
    script = write(working_folder / "far/solver.sh", "echo v 1")
    write("conf/algorithm/p.yaml", f"_target_: algorithms.program.Program\ncommand: [sh, {script}]")
    keys = f"{GRID} instances=[hamming6-4] algorithms=[p] cpu_limit=9 output=out"
    assert without_report(keys.split()) == main(["pack", "out"]) == 0
    assert f"at the same paths: {script}." in said(capsys)


@pytest.mark.slow
def test_every_sweep_that_added_runs_is_repeated():
    grid = "problem=max_cut instances=[random_cut:n9] algorithms=[ts] executor=local output=out"
    changes = ["seeds=1", "", "budget=7", "first_seed=5", "algorithm.ts.tenure=2"]
    for change in changes:
        assert without_report(f"{grid} seeds=2 budget=9 {change}".split()) == 0
    repeat(folder := unpacked(runner.Results("out").pack()))
    assert len(list(folder.glob("repeat/experiment/*"))) == 4
    again, first = (runner.load(each)["run_id"].sort() for each in (folder / "repeated", folder))
    assert again == first


def test_instances_can_be_left_to_the_reader(project, capsys):
    runner.Results("home/paper/outputs/study").pack(instances=False)
    kept = {path.name: path.read_text() for path in project.rglob("*.clq")}
    folder = unpacked("study.tar.gz", project)
    assert not list(folder.rglob("*.clq")) and main(["verify", str(folder)]) == 0
    assert "8 runs could not be re-scored" in said(capsys)
    for row in csv.DictReader((folder / "instances.csv").open()):
        if row["kind"] == "file":
            write(folder / row["name"], kept[Path(row["name"]).name])
    assert_verifies(folder, capsys)


def test_a_plugin_that_is_gone_costs_only_its_replays(project, capsys):
    (project / "paper/conf/sampler.py").unlink()
    del sys.modules["sampler"]
    sys.path.remove(str(project / "paper/conf"))
    assert main(["verify", "home/paper/outputs/study"]) == 0
    told = said(capsys)
    assert "12 re-scored, 6 replayed" in told and "needs sampler.py" in told
    assert main(["pack", "home/paper/outputs/study"]) == 0
    assert "not replay, runs of mine" in said(capsys)


@pytest.mark.slow
def test_a_sweep_from_python_is_packed_with_its_script(capsys):
    call = 'problem="max_cut", instances="random_cut:n9", algorithms=[sampling], seeds=2, budget=9'
    options = 'executor="local", report=False, output="out"'
    write("work/rates.py", "RATE = 0.5")
    write("work/run.py", f"import runner\n{SEARCH}\nrunner.sweep({call}, {options})")
    subprocess.run([sys.executable, "run.py"], cwd="work", check=True)
    folder = unpacked(runner.Results("work/out").pack(), "work")
    assert_verifies(folder, capsys, "2 re-scored, 0 replayed")
    repeat(folder)
    again, first = (runner.load(each)["run_id"].sort() for each in (folder / "sources/out", folder))
    assert again == first


def test_data_from_python_is_said_to_be_lacking(capsys):
    sweep(problem="max_cut", instances={"mine": [(0, 1)]}, algorithms=[guess], seeds=1, budget=5)
    folder = unpacked(runner.Results("out").pack())
    assert "cannot re-score the runs on mine" in said(capsys)
    assert "given in Python" in (folder / "README.md").read_text()


def test_a_tuning_verifies_whole_even_after_a_move(project, monkeypatch, capsys):
    monkeypatch.chdir(project / "paper")
    keys = "instances=[graphs,../data] algorithms=[mine] algorithm.mine.tries=interval(1,20)"
    assert without_report(f"tune {GRID} {keys} trials=4 output=tuned".split()) == 0
    monkeypatch.chdir(project.parent)
    project.rename("away")
    capsys.readouterr()
    assert main(["verify", "away/paper/tuned"]) == 0
    told = said(capsys)
    assert told.count("OK") == 2 and "could not" not in told
    assert main(["report", "away/paper/tuned"]) == 2 and "tuned/test" in said(capsys)
