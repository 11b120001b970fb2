"""A folder is thinned, viewed, mended and given targets, with nothing lost and nothing rerun."""

import json
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import runner
from algorithms.program import Program
from runner.cli import main
from tests.runner.comparing import few, guess, ranks, said, sweep, table, zeros
from tests.runner.config.workspace import working_folder, write
from tests.runner.sweeping import snapshot, without_report

__all__ = ["working_folder"]

CUTS = {"problem": "max_cut", "instances": ["random_cut:n20", "random_cut:n24"], "budget": 60}


def fragile(run):
    if run.n > 20:
        raise MemoryError
    guess(run)


def algorithms_in(folder="out"):
    return sorted(set(runner.load(folder)["algorithm"].to_pylist()))


def shown(column, **view):
    return list(dict.fromkeys(runner.Results("out", **view).summary()[column].to_pylist()))


def test_drop_shows_first_and_status_agrees_afterwards(capsys):
    sweep(**CUTS, algorithms=[fragile, few, guess], seeds=3)
    before = snapshot("out")
    assert main(["drop", "out", "--algorithm", "fragile"]) == 0
    assert "fragile: 3 stored runs and 3 failed, on 2 instances" in said(capsys)
    assert snapshot("out") == before
    assert main(["drop", "out", "--algorithm", "fragile", "--yes"]) == 0
    assert algorithms_in() == ["few", "guess"] and not any(Path("out/errors").iterdir())
    assert main(["drop", "out", "--instance", "*n24*", "--algorithm", "few", "--yes"]) == 0
    capsys.readouterr()
    assert main(["status", "out"]) == 0
    assert "fragile" not in said(capsys) and len(runner.load("out")) == 9
    assert main(["verify", "out"]) == 0
    assert "provisional" not in runner.Results("out").report().read_text()


def test_dropping_failures_keeps_the_stored_runs_and_says_whom_it_flatters(capsys):
    sweep(**CUTS, algorithms=[fragile], seeds=3)
    assert main(["drop", "out", "--failed"]) == 0
    assert "Without its failures, fragile will look better" in said(capsys)
    assert main(["drop", "out", "--failed", "--yes"]) == 0
    assert len(runner.load("out", failed=True)) == 3


@pytest.mark.parametrize(
    ("words", "complaint"),
    [([], "Say what to drop"), (["--algorithm", "gues"], "Did you mean 'guess'")],
)
def test_a_slip_drops_nothing(words, complaint, capsys):
    sweep(**CUTS, algorithms=[guess], seeds=1)
    assert main(["drop", "out", *words, "--yes"]) == 2
    assert complaint in said(capsys) and len(runner.load("out")) == 2


@pytest.mark.slow
def test_a_drop_that_is_killed_at_any_step_loses_nothing_else(monkeypatch):
    class Killed(BaseException):
        pass

    def killing(act):
        def counted(*arguments, **options):
            nonlocal left
            if (left := left - 1) < 0:
                raise Killed
            return act(*arguments, **options)

        return counted

    for step in range(99):
        folder, left = f"out{step}", step
        for seeds in (1, 2):
            sweep(**CUTS, algorithms=[few, guess], seeds=seeds, output=folder)
        command = ["drop", folder, "--algorithm", "guess", "--yes"]
        with monkeypatch.context() as patch:
            for name in ("rename", "replace", "unlink", "link", "rmdir"):
                patch.setattr(os, name, killing(getattr(os, name)))
            try:
                main(command)
                break
            except Killed:
                pass
        names = runner.load(folder)["algorithm"].to_pylist()
        assert names.count("few") == 4 and names.count("guess") in (0, 4)
        main(command)
        assert algorithms_in(folder) == ["few"]
    assert 2 < step < 98


@pytest.mark.slow
def test_a_view_is_remembered_by_the_shell_and_by_python():
    sweep(**CUTS, algorithms=[few, guess, "ts"], seeds=3)
    view = "--without algorithm=few --rename guess=Mine random_cut:n24=B --order ts B --focus Mine"
    assert main(["report", "out", *view.split()]) == 0
    assert (shown("algorithm"), shown("instance")) == (["ts", "Mine"], ["B", "random_cut:n20"])
    before = table("wins")
    assert [row["algorithm"] for row in before] == ["Mine"]
    sweep(**CUTS, algorithms=[few, guess, "ts"], seeds=3, report=True)
    assert table("wins") == before and len(runner.load("out")) == 18
    assert shown("instance", only={"n": 20}) == ["random_cut:n20"]
    assert shown("algorithm", reset=True) == ["ts", "few", "guess"]
    runner.Results("out").report(without={})
    assert set(ranks()) == {"ts", "Mine", "few"}
    for words, count in (["--algorithm", "ts", "few"], 2), ([], 2), (["--only"], 3):
        assert main(["report", "out", *words]) == 0 and len(ranks()) == count


def test_a_report_made_again_keeps_the_sweeps_focus():
    sweep(**CUTS, algorithms=[few, guess, "ts"], focus="ts", seeds=2)
    Path("out/view.json").unlink()  # As in a folder of an earlier release.
    assert main(["report", "out"]) == 0
    assert {row["algorithm"] for row in table("wins")} == {"ts"}


@pytest.mark.parametrize(
    ("view", "complaint"),
    [
        ({"only": {"algorithm": "gues"}}, "Did you mean 'guess'"),
        ({"without": {"problem": "max_cut"}}, "leave no run"),
        ({"rename": {"other": "x"}}, "Unknown algorithm or instance"),
        ({"optima": {"nowhere": 3}}, "nowhere"),
        ({"columns": ["bets"]}, "Did you mean 'best'"),
        ({"totals": ["median"]}, "Unknown total"),
        ({"groups": "colour"}, "family, size"),
        ({"groups": {"big": "huge*"}}, "Unknown instance"),
    ],
)
def test_a_wrong_view_is_refused_and_not_remembered(view, complaint):
    sweep(**CUTS, algorithms=[guess], seeds=1)
    with pytest.raises(runner.InputError, match=complaint):
        runner.Results("out").report(**view)
    assert not Path("out/view.json").exists()


def test_a_mended_algorithm_replaces_its_older_revision(capsys):
    sweep(**CUTS, algorithms={"mine": fragile, "few": few}, seeds=3)
    sweep(**CUTS, algorithms={"mine": guess}, seeds=3, report=True)
    told = said(capsys).rpartition("Stored 6 runs")[2]
    assert set(ranks()) == {"mine", "few"} and "provisional" not in told and "failed" not in told
    assert len(shown("algorithm", all_revisions=True)) == 3
    assert main(["drop", "out", "--superseded", "--yes"]) == 0
    assert len(runner.load("out", failed=True)) == 12


def test_dropping_a_revision_puts_the_one_before_in_force_again():
    sweep(**CUTS, algorithms={"mine": few}, seeds=1)
    newer = sweep(**CUTS, algorithms={"mine": guess}, seeds=1)["algorithm_revision"][0].as_py()
    for words in (["--revision", newer], ["--superseded"]):
        assert main(["drop", "out", *words, "--yes"]) == 0
    assert len(runner.load("out")) == 2


def test_a_merge_knows_the_mended_revision_and_keeps_the_view():
    sweep(**CUTS, algorithms={"mine": few, "rival": "ts"}, seeds=1, output="old")
    mended = sweep(**CUTS, algorithms={"mine": guess}, seeds=1, output="new")
    runner.Results("old").report(rename={"mine": "Mine"})
    assert without_report(["merge", "old", "new", "--output", "out"]) == 0
    assert set(shown("algorithm")) == {"Mine", "rival"}
    assert shown("cell_id", only={"algorithm": "Mine"}) == mended["cell_id"].to_pylist()


def test_new_names_and_constraints_serve_wherever_old_ones_do():
    keys = {"algorithm": {"guess": {"rate": [0.2, 0.5]}}, "max_size": [9, 12]}
    sweep(**CUTS, **keys, algorithms=[guess, few], seeds=1)
    runner.Results("out").report(rename={"guess": "G", "random_cut:n20": "A"}, focus="G")
    assert shown("algorithm", order=["G (rate=0.5)"]) == ["G (rate=0.5)", "few", "G (rate=0.2)"]
    assert shown("algorithm", without={"algorithm": "G"}) == ["few"]
    assert len(runner.Results("out", only={"max_size": 9}).summary()) == 6
    view = {"only": {"instance": "A"}, "optima": {"A": 999}, "targets": {"A": 1}}
    assert (shown("best_known", **view), shown("optimum", **view)) == ([999], [1])


SEARCH = """
import numpy as np
from algorithms import Algorithm

class Mine(Algorithm):
    def searcher(self, n):
        return self

    def search(self, run):
        run.start_from(np.arange(len(run.subset)) < 3)

def lazily(run):
    import sizes
    run.score(np.arange(run.n) < sizes.SIZE)
"""
PROBLEM = "def ones(subset):\n    return int(subset.sum()) + 3\n"


@pytest.mark.parametrize(
    ("file", "keys"),
    [
        ("search.py", "algorithms=[by_class]"),
        ("sizes.py", "algorithms=[by_function]"),
        ("solver.py", "algorithms=[by_program] cpu_limit=9"),
        ("counting.py", "algorithms=[by_class] problem=ones problem.n=9 instances=null"),
    ],
)
def test_a_comment_repeats_no_run_and_an_edit_does(file, keys, capsys):
    sources = {"search.py": SEARCH, "sizes.py": "SIZE = 3\n", "counting.py": PROBLEM}
    for name, text in (sources | {"solver.py": "print('v 3')\n"}).items():
        write(f"mine/{name}", text)
    write("mine/problem/ones.yaml", "_target_: counting.ones")
    write("mine/algorithm/by_class.yaml", "_target_: search.Mine")
    write("mine/algorithm/by_function.yaml", "_target_: search.lazily")
    program = f"_target_: algorithms.program.Program\ncommand: [{sys.executable}, solver.py]"
    write("mine/algorithm/by_program.yaml", program)
    grid = "-cd mine problem=max_cut instances=[random_cut:n9] seeds=1 executor=local output=out"
    path = Path("mine", file)

    def to_run(text):
        path.write_text(text)
        assert without_report([*grid.split(), *keys.split()]) == 0
        return int(said(capsys).partition(" to run")[0].split()[-1])

    text = path.read_text()
    assert to_run(text) == 1
    assert to_run(f'"""About it."""\n# A remark.\n\n{text}  # Another.\n') == 0
    assert main(["verify", "out"]) == 0 and "could not" not in said(capsys)
    assert to_run(text.replace("3", "4")) == 1
    assert to_run(f"# Back again.\n{text}") == 0


def test_a_solver_that_is_rebuilt_behind_its_launcher_runs_again():
    write("launch.sh", "sh build/solver")
    for answer in (1, 2):
        write("build/solver", f"echo v {answer}")
        solver = Program(["sh", "launch.sh"], files=["build"])
        runs = sweep(**CUTS, algorithms={"rival": solver}, seeds=1, cpu_limit=9)
        assert runs["solution"].to_pylist() == [[answer - 1]] * 2
    assert shown("algorithm") == ["rival"]


@pytest.mark.parametrize("target", [9, 7, 2])
def test_a_late_target_gives_what_a_sweep_with_it_would_have(target):
    keys = {"problem": zeros, "n": 24, "algorithms": [guess, "shc"], "seeds": 8, "budget": 40}
    sweep(**keys)
    sweep(**keys, optimum=target, output="aimed")
    before = snapshot("out/runs")
    assert main(["report", "out", "--targets", f"zeros-24={target}"]) == 0
    late, aimed = (runner.Results(name).summary() for name in ("out", "aimed"))
    columns = ["algorithm", "optimum", "successes"]
    assert late.select(columns) == aimed.select(columns) and snapshot("out/runs") == before
    # A trace is thinned, so a hit may show a quarter later than it was.
    ratios = np.divide(late["mean_evaluations"], aimed["mean_evaluations"])
    assert ratios.min() >= 1 and ratios.max() <= 1.25


def test_late_optima_come_from_a_file_and_a_beaten_one_is_an_alarm(capsys):
    runs = sweep(**CUTS, algorithms=[guess, "ts"], seeds=4)
    best = {
        row["instance"]: row["best_known"] for row in runner.Results("out").summary().to_pylist()
    }
    assert "best found" in runner.Results("out").table()
    write("optima.csv", "\n".join(f"{name},{value:.0f}" for name, value in best.items()))
    assert main(["report", "out", "--optima", "optima.csv"]) == 0
    hits = np.equal(runs["objective"], [best[name] for name in runs["instance"].to_pylist()])
    assert sum(int(row["successes"]) for row in table("summary")) == hits.sum()
    assert "CHECK THIS" not in said(capsys) and "best known" in runner.Results("out").table()
    assert main(["report", "out", "--optima", "random_cut:n20=1"]) == 0
    assert "CHECK THIS" in said(capsys)


def test_a_damaged_view_names_its_file(capsys):
    sweep(**CUTS, algorithms=[guess], seeds=1)
    Path("out/view.json").write_text(json.dumps({"colour": 1}))
    assert main(["report", "out"]) == 2 and "view.json" in said(capsys)


@pytest.mark.parametrize("key", ["targets", "optima"])
def test_a_formula_takes_a_late_target_above_zero_and_shows_its_false_clauses(key):
    keys = {"problem": "sat", "instances": {"f": "planted_sat:n60"}, "algorithms": [guess]}
    keys |= {"seeds": 8, "budget": 40}
    objectives = sweep(**keys)["objective"].to_numpy()
    target = int(np.median(objectives))
    early = sweep(**keys, optima={"f": target}, output="early")
    (late,) = runner.Results("out", **{key: {"f": target}}).summary().to_pylist()
    assert 0 < late["successes"] == sum(early["solved"].to_pylist()) < 8
    line = re.search(r"(?m)^f &.*", runner.Results("out").table(columns=["best", "worst"]))[0]
    assert re.findall(r"\d+", line)[-2:] == [f"{objectives.min():g}", f"{objectives.max():g}"]
    page = runner.Results("out").report(optima={"f": 99}).read_text()
    assert f"(stated 99, found {objectives.min():g})" in page


def test_where_keeps_an_algorithm_that_only_failed_there():
    sweep(**CUTS, algorithms=[fragile, guess], seeds=3)
    hard = runner.Results("out").where(n=24)
    assert hard.summary().select(["algorithm", "failed"]).to_pydict() == {
        "algorithm": ["fragile", "guess"],
        "failed": [3, 0],
    }
    assert hard.where(algorithm="fragile", seed=0).summary()["failed"].to_pylist() == [1]


def test_variants_keep_their_order_and_their_labels_under_new_names(capsys):
    sweep(**CUTS, algorithms=[guess], algorithm={"guess": {"rate": [0.1, 0.02, 0.3]}}, seeds=1)
    assert shown("algorithm") == [f"guess (rate={rate})" for rate in (0.02, 0.1, 0.3)]
    runner.Results("out").report(rename={"guess (rate=0.1)": "A", "guess (rate=0.02)": "B"})
    assert shown("algorithm") == ["A", "B", "guess (rate=0.3)"]
    assert set(runner.Results("out").where(algorithm="B").summary()["algorithm"].to_pylist()) == {
        "B"
    }
    assert main(["drop", "out", "--algorithm", "A", "--yes"]) == 0
    assert shown("algorithm") == ["B", "guess (rate=0.3)"]
