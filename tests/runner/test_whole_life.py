"""A paper from the first try to the package for its readers, through the shell alone."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import runner
from tests.deploy.installing import apt_install
from tests.runner.comparing import ranks, table
from tests.runner.config.workspace import working_folder, write
from tests.runner.sweeping import RUNNER

__all__ = ["working_folder"]

IDEA = """
def grow(run, noise=0.0):
    while True:
        subset = run.start & False
        value = run.score(subset)
        for vertex in run.rng.permutation(run.n):
            subset[vertex % 30 if run.n < 30 else vertex + 1] = True
            tried = run.score(subset)
            if tried < value or run.rng.random() < noise:
                value = tried
            else:
                subset[vertex] = False
"""
RIVAL = """
import random, sys
random.seed(sys.argv[2])
edges = {frozenset(line.split()[1:]) for line in open(sys.argv[1]) if line[0] == "e"}
vertices = sorted(set().union(*edges))
for _ in range(int(sys.argv[3])):
    clique = []
    for vertex in random.sample(vertices, len(vertices)):
        clique += [vertex] * all(frozenset((vertex, other)) in edges for other in clique)
    print("v", *clique)
"""
PROGRAM = f"""
_target_: algorithms.program.Program
command: [{sys.executable}, rival.py, "{{instance}}", "{{seed}}", "{{restarts}}"]
parameters: {{restarts: 1}}
"""
GRID = "-cd conf problem=max_clique instances=[graphs] cpu_limit=0.25 seeds=3 executor=local"


def run(command, code=0, cwd="."):
    done = subprocess.run([*RUNNER, *shlex.split(command)], capture_output=True, text=True, cwd=cwd)
    assert done.returncode == code, done.stderr
    return " ".join((done.stderr + done.stdout).split())


@pytest.mark.slow
def test_a_papers_whole_life(working_folder, monkeypatch):
    import networkx

    apt_install("pdflatex", "texlive-latex-base", "texlive-latex-recommended")
    (working_folder / "paper").mkdir()
    monkeypatch.chdir("paper")
    optima = {}
    for n in (20, 24, 40, 44):
        graph = networkx.gnp_random_graph(n, 0.6, seed=n)
        edges = "".join(f"e {a + 1} {b + 1}\n" for a, b in graph.edges)
        write(f"graphs/g{n}.clq", f"p edge {n} {len(graph.edges)}\n{edges}")
        optima[f"g{n}"] = networkx.max_weight_clique(graph, None)[1]
    write("conf/idea.py", IDEA)
    write("conf/rival.py", RIVAL)
    write("conf/algorithm/grow.yaml", "_target_: idea.grow")
    write("conf/algorithm/rival.yaml", PROGRAM)

    # The idea crashes on the large graphs, and that is its worst result.
    told = run(f"{GRID} algorithms=[grow,ts] output=out", code=1)
    assert "grow failed in 6 of 12 runs" in told and ranks()["ts"] < ranks()["grow"]

    write("conf/idea.py", IDEA.replace("vertex % 30 if run.n < 30 else vertex + 1", "vertex"))
    told = run(f"{GRID} algorithms=[grow,ts] output=out")
    assert "12 already stored, 12 to run" in told and set(ranks()) == {"grow", "ts"}
    assert "provisional" not in told and {row["failed"] for row in table("summary")} == {"0"}

    space = "algorithm.rival.restarts=choice(1,3,200)"
    assert "Tuned: restarts=200" in run(f"tune {GRID} algorithms=[rival] {space} output=tuning")
    final = f"{GRID} -cd tuning algorithms=[grow,ts,tuned_rival] output=out"
    assert "24 already stored, 24 to run" in run(f"{final} algorithm.grow.noise=[0.0,0.5]")

    assert "12 stored runs and 0 failed" in run("drop out --only noise=0.5 --yes")
    Path("conf/idea.py").write_text(f"# For the readers.\n{Path('conf/idea.py').read_text()}")
    assert "36 already stored, 0 to run" in run(final)

    write("optima.csv", "\n".join(f"{name},{size}" for name, size in optima.items()))
    told = run(
        "report out --optima optima.csv --rename grow=Grow tuned_rival=Rival --order Grow "
        "--columns best mean_sd successes time_to_best gap --groups small=g2* large=g4* "
        "--totals mean wins --pdf"
    )
    assert "CHECK THIS" not in told
    assert {row["instance"]: float(row["optimum"]) for row in table("summary")} == optima

    run("pack out --to ../study")
    monkeypatch.chdir(working_folder)
    shutil.rmtree("paper")
    subprocess.run(["tar", "-xzf", "study.tar.gz"], check=True)
    assert len(runner.load("study")) == 42  # The buggy revision's code is gone, but not its 6 runs.
    told = run("verify .", cwd="study")
    assert "42 re-scored" in told and told.endswith("OK: no fault found.")
    assert "6 runs of grow could not be replayed" in told and "rival" not in told
    run("report .", cwd="study")
    assert list(ranks("study").keys() - {"ts"}) in (["Grow", "Rival"], ["Rival", "Grow"])
    latex = Path("study/main_table.tex").read_text()
    assert all(piece in latex for piece in ("best known", r"\textbf", "overall wins", "{Grow}"))
    subprocess.run(["pdflatex", "-halt-on-error", "main_table"], cwd="study", check=True)
