import os
import shutil
import subprocess
import sys
import time
from itertools import combinations
from pathlib import Path

import numpy as np
import psutil
import pytest

from algorithms.program import Program
from algorithms.program.answer_log import ProgramFailure
from algorithms.program.engine import ProgramEngine
from problems import Formula, Graph, InputError
from problems.data.weighted_formula import HARD, WeightedFormula
from problems.max_clique import MaxClique
from problems.max_sat import MaxSat
from problems.sat import Sat
from problems.sources.generators.planted_clique import planted_clique
from problems.sources.generators.planted_sat import planted_sat
from problems.vertex_cover import VertexCover

PATH = VertexCover(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)]))
SAT = Sat(Formula.from_clauses(2, [[1], [-2]]))
MAX_SAT = MaxSat(
    WeightedFormula(Formula.from_clauses(2, [[1, 2], [-1], [-2]]), np.array([HARD, 3, 5]))
)
BUSY = "while :; do :; done"


def run(script, problem=PATH, optimum=None, time_limit=30, cpu_limit=None, **parameters):
    program = Program(["sh", "-c", script, "sh", "{seed}", "{seconds}"], **parameters)
    return ProgramEngine(problem, program, optimum, time_limit, cpu_limit).run(2)


def installed(name):
    if not shutil.which(name):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {name}")
    return name


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_cadical_solves_a_formula():
    problem = Sat(planted_sat(n=120).data)
    cadical = Program([installed("cadical"), "{instance}", "--seed={seed}"], output="sat")
    outcome = ProgramEngine(problem, cadical, optimum=0, cpu_limit=30).run(1)
    assert outcome.solved
    assert problem.feasible(outcome.best_subset)


def test_cliquer_finds_the_clique_that_brute_force_does():
    problem = MaxClique(planted_clique(n=14, p=0.5, size=4).data)
    subsets = (
        np.isin(range(14), chosen) for k in range(8) for chosen in combinations(range(14), k)
    )
    largest = max(subset.sum() for subset in subsets if problem.feasible(subset))
    command = [installed("cliquer"), "-q", "-q", "{instance}"]
    cliquer = Program(command, pattern=r"weight=\d+: (.*)", exact=True)
    outcome = ProgramEngine(problem, cliquer, cpu_limit=30).run(0)
    assert (outcome.best_subset.sum(), outcome.ended_by) == (largest, "proof")


def test_each_improvement_is_scored_by_us():
    outcome = run("echo c hello; echo v 1 2 3 4; echo v 1 $1 3 0; echo v 4; printf 'v -1 2 3 -4'")
    assert outcome.trace_utility.tolist() == [4, 3, 2]
    assert outcome.best_subset.tolist() == [False, True, True, False]
    assert outcome.ended_by == "gave_up"


def test_the_target_ends_it():
    assert run("echo v 2 3; sleep 600", optimum=2, time_limit=600).ended_by == "optimum"


def test_the_cpu_of_children_counts_and_the_best_answer_is_kept():
    outcome = run(f"echo v 1 2 3; ({BUSY}) & sleep 600", time_limit=None, cpu_limit=0.2)
    assert (outcome.ended_by, outcome.best_utility) == ("time", 3)
    assert outcome.trace_seconds[0] < 0.2 <= outcome.cpu_seconds


def test_pace_reads_standard_input_and_answers_sigterm():
    script = "read p; trap 'echo c $p; echo 2; echo 2; echo 3; exit' TERM; sleep 600 & wait"
    outcome = run(script, time_limit=0.5, output="pace", format="pace")
    assert (outcome.ended_by, outcome.best_utility) == ("time", 2)


def test_one_that_ignores_sigterm_is_killed_and_half_a_line_is_dropped():
    outcome = run(
        "trap '' TERM; echo v 1 2 3; printf 'v 2 3'; sleep 600", time_limit=0.3, grace=0.1
    )
    assert (outcome.ended_by, outcome.best_utility) == ("time", 3)


@pytest.mark.parametrize("model", ["v 10", "v 1 -2", "v 1\nv -2 0"])
def test_maxsat_models_in_both_styles(model):
    outcome = run(f"echo 'o 5\no 3\ns OPTIMUM FOUND\n{model}'; exit 30", MAX_SAT, output="maxsat")
    assert (outcome.best_utility, outcome.ended_by) == (3, "proof")


@pytest.mark.parametrize(
    ("script", "settings", "complaint"),
    [
        ("echo oh dear >&2; exit 3", {}, r"(?s)crashed \(exit code 3\).*oh dear"),
        ("echo v 1; kill -SEGV $$", {}, "crashed .Segmentation"),
        ("echo v one", {}, "'one' where a whole number"),
        ("echo v 5", {}, "element 5, but they go from 1 to 4"),
        ("echo hello", {}, "no answer"),
        ("echo v 1 2 3; echo s OPTIMUM FOUND", {"optimum": 2}, "no subset has a U below 3"),
        ("echo s UNSATISFIABLE", {"optimum": 2}, "no subset is feasible, but one is"),
        ("echo 1; echo 1", {"output": "pace"}, "not feasible"),
        ("echo 3; echo 2; echo 3", {"output": "pace"}, "announces 3 elements, but names 2"),
        ("echo 's SATISFIABLE\nv 1 2 0'", {"output": "sat", "problem": SAT}, "not feasible"),
        ("echo 'o 1\nv 10'", {"output": "maxsat", "problem": MAX_SAT}, "claims the cost 1"),
        ("yes >&2", {}, "64 MB with no better answer"),
        ("sleep 600", {"memory_gb": 1e-6}, "more than memory_gb"),
    ],
)
def test_misbehaviour_fails_the_run_with_its_cause(script, settings, complaint):
    with pytest.raises(ProgramFailure, match=complaint):
        run(script, **settings)


ESCAPING = "setsid sh -c 'echo $$ > {0}.new; mv {0}.new {0}; exec sleep 600' & "


def test_no_child_outlives_its_run(tmp_path):
    note = tmp_path / "pid"
    run(ESCAPING.format(note) + f"until [ -f {note} ]; do sleep 0.01; done; echo v 2 3")
    assert not is_running(int(note.read_text()))


def test_no_child_outlives_a_killed_driver(tmp_path):
    note, scratch = tmp_path / "pid", tmp_path / "scratch"
    scratch.mkdir()
    script = f"from {__name__} import run; run({ESCAPING.format(note) + 'sleep 600'!r})"
    environment = os.environ | {"TMPDIR": str(scratch)}
    root = Path(__file__).parents[3]
    with subprocess.Popen([sys.executable, "-c", script], cwd=root, env=environment) as driver:
        while driver.poll() is None and not note.exists():
            time.sleep(0.01)
        driver.kill()
    deadline = time.monotonic() + 30
    while time.monotonic() < deadline and any(scratch.iterdir()):
        time.sleep(0.01)
    assert not is_running(int(note.read_text()))
    assert not any(scratch.iterdir())


def test_an_edit_to_the_program_or_its_script_changes_the_fingerprint(tmp_path):
    fingerprints = set()
    for text in ("echo v 1", "echo v 2"):
        (tmp_path / "solver.sh").write_text(text)
        fingerprints.add(Program(["sh", "solver.sh"]).located([tmp_path]).fingerprint())
    assert len(fingerprints) == 2


@pytest.mark.parametrize(
    ("parameters", "complaint"),
    [
        ({"command": "./solver {instance}"}, "must be a list"),
        ({"command": ["sh", {"instance": None}]}, "in quotes"),
        ({"command": ["sh", "{instnce}"]}, "Did you mean '{instance}'"),
        ({"command": ["./absent"]}, "Install or build it"),
        ({"command": ["sh"], "pattern": "v .*"}, "needs a group"),
        ({"command": ["sh"], "format": "dimax"}, "Did you mean 'dimacs'"),
    ],
)
def test_a_mistake_names_its_cure(parameters, complaint):
    with pytest.raises(InputError, match=complaint):
        Program(**parameters).fingerprint()


def test_it_needs_a_limit_on_time():
    with pytest.raises(InputError, match="cpu_limit=10"):
        run("true", time_limit=None)
