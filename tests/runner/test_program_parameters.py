"""A program's own parameters and files, from Python, YAML and the shell."""

import json
import pickle
import sys
from pathlib import Path

import pytest

import runner
from algorithms.program import Program
from algorithms.program.engine import ProgramEngine
from algorithms.program.placeholders import as_stored
from problems import InputError
from runner.cli import main
from tests.algorithms.program.test_program import PATH
from tests.runner.config.workspace import working_folder, write

__all__ = ["working_folder"]

SQUARE = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
HERE = {"executor": {"name": "local", "workers": 1}, "seeds": 1, "report": False}
FIRST = ["sh", "-c", "echo v $(seq $(echo $0 | cut -d= -f2))", "--size={size}"]
YAML = f"_target_: algorithms.program.Program\ncommand: {json.dumps(FIRST)}\n"
GRID = "--config-dir mine problem=max_clique algorithms=[first] executor=local cpu_limit=20"


def sweep(program, output="out", cpu_limit=20, **keys):
    keys |= {"algorithms": {"first": program}, "output": output, "cpu_limit": cpu_limit}
    return runner.sweep(problem="max_clique", instances=[SQUARE], **HERE, **keys).to_pylist()


def sizes(rows):
    return sorted((json.loads(row["params"])["size"], row["objective"]) for row in rows)


def test_an_answer_printed_on_sigterm_behind_a_shell_script_is_kept():
    write(
        "solver.py",
        "import signal, sys, time\n"
        "def stop(*_):\n    time.sleep(0.2)\n    print('v 1 2 3', flush=True)\n    sys.exit()\n"
        "signal.signal(signal.SIGTERM, stop)\nwhile True:\n    pass\n",
    )
    write("start.sh", f"#!/bin/bash\n{sys.executable} solver.py $1\n")
    Path("start.sh").chmod(0o755)
    (row,) = sweep(Program(["./start.sh", "{instance}"]), cpu_limit=0.4)
    assert row["objective"] == 3


def test_a_swept_value_is_the_same_run_as_a_given_one():
    swept = sweep(Program(FIRST, parameters={"size": 1}), algorithm={"first": {"size": [2, 3]}})
    assert sizes(swept) == [(2, 2), (3, 3)]
    (given,) = sweep(Program(FIRST, parameters={"size": 3}), "other")
    assert given["run_id"] in [row["run_id"] for row in swept]


@pytest.mark.parametrize(
    ("value", "typed"),
    [
        ("[1, 2]", ""),
        ("9", "algorithm.first.size=[1,2]"),
        ("???", "algorithm.first.parameters.size=[1,2]"),
    ],
)
def test_yaml_and_the_shell_sweep_them(value, typed):
    write("mine/algorithm/first.yaml", f"{YAML}parameters:\n  size: {value}")
    assert main(f"{GRID} instances=[hamming6-4] seeds=1 output=out {typed}".split()) == 0
    assert [size for size, _ in sizes(runner.load("out").to_pylist())] == [1, 2]
    assert main(["verify", "out"]) == 0


def test_they_are_tuned():
    write("mine/algorithm/first.yaml", f"{YAML}parameters:\n  size: 1")
    for n in (3, 4):
        edges = [f"e {i} {j}" for i in range(1, n + 1) for j in range(1, i)]
        write(f"k{n}.clq", "\n".join([f"p edge {n} {len(edges)}", *edges]))
    space = "algorithm.first.size=interval(1,3)"
    keys = "instances=[k3.clq,k4.clq] trials=6 seeds=2 output=out"
    assert main(f"tune {GRID} {space} {keys}".split()) == 0
    assert sizes(runner.load("out/test").to_pylist())[-1] == (3, 3)


def test_a_value_arrives_as_it_was_given():
    values = {"a": "{seed} {b}", "b": "007", "c": True, "d": None, "lambda": 2.0}
    command = ["sh", "-c", 'echo v 1; a=kept; echo "${a}|$0"', "{a}|{b}|{c}|{d}|{lambda}|{seed}"]
    outcome = ProgramEngine(PATH, Program(command, parameters=values), cpu_limit=20).run(5)
    assert outcome.output.endswith("kept|{seed} {b}|007|true|null|2.0|5\n")


def test_values_are_one_run_only_if_they_are_one_word():
    values = [7, "7", "007", 7.0, 0.5, "0.50", "2e3", True, "yes", None]
    stored = [7, 7, "007", "7.0", 0.5, "0.50", "2e3", True, "yes", None]
    assert list(map(as_stored, values)) == stored


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"parameters": {"sise": 1}}, "Unknown placeholder '{size}'. Did you mean '{sise}'"),
        ({"parameters": {"size": 1, "idle": 1}}, 'command has no "{idle}"'),
        ({"parameters": {"size": 1, "seed": 1}}, "the name seed is taken"),
        ({"parameters": {"size": 1, "grace": 1}}, "the name grace is taken"),
        ({"parameters": {"size": [1, 2]}}, "set algorithm.NAME.size to a list"),
        ({"parameters": "size"}, "must give names values"),
        ({"files": "lib"}, "must be a list of paths"),
        ({"files": ["~nobody-at-all/x"]}, "matches no file"),
        ({"files": [""]}, "matches no file"),
        ({"files": ["lib/*.so"]}, "matches no file"),
    ],
)
def test_a_mistake_names_its_cure(keys, complaint):
    with pytest.raises(InputError, match=complaint):
        Program(FIRST, **keys).fingerprint()


def test_an_unknown_name_is_refused_with_the_nearest():
    with pytest.raises(InputError, match=r"Did you mean 'algorithm\.first\.size'"):
        sweep(Program(FIRST, parameters={"size": 1}), algorithm={"first": {"sise": 2}})


@pytest.mark.parametrize("listed", ["lib/real", "lib", "l*/*", "."])
def test_a_rebuilt_solver_behind_its_launcher_is_a_new_revision(listed):
    program, ids = Program(["sh", "-c", "sh lib/real"], files=[listed]), []
    for answer in ("1", "1", "1 2"):
        write("lib/real", f"echo v {answer}")
        ids += [row["run_id"] for row in sweep(program)]
    assert ids[0] == ids[1] != ids[2]


def test_a_node_with_another_build_is_refused():
    write("lib/real", "echo v 1")
    shipped = pickle.dumps(Program(["sh"], files=["lib"]).located([Path()]))
    write("lib/real", "echo v 2")
    with pytest.raises(InputError, match=r"lib/real on .* is not the build"):
        ProgramEngine(PATH, pickle.loads(shipped), cpu_limit=1)
    Path("lib/real").unlink()
    with pytest.raises(InputError, match="same paths on every node"):
        ProgramEngine(PATH, pickle.loads(shipped), cpu_limit=1)


def test_a_file_that_a_parameter_names_is_found_and_hashed():
    write(
        "mine/algorithm/first.yaml",
        YAML.replace(json.dumps(FIRST), '[cat, "{answer}"]\nparameters: {answer: a.txt}'),
    )
    for vertex in (1, 2):
        write("mine/a.txt", f"v {vertex}\n")
        assert main(f"{GRID} instances=[hamming6-4] seeds=1 output=out report=false".split()) == 0
    rows = runner.load("out").to_pylist()
    assert sorted(row["solution"] for row in rows) == [[0], [1]]
    assert {json.loads(row["params"])["answer"] for row in rows} == {"a.txt"}
