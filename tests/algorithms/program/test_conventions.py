"""Result files, exit codes, and answers that take several lines."""

import math

import pytest

from algorithms.program import Program
from algorithms.program.answer_log import ProgramFailure
from algorithms.program.engine import ProgramEngine
from problems import Formula
from problems.sat import Sat
from problems.sources.generators.planted_sat import planted_sat
from tests.algorithms.program.test_program import MAX_SAT, SAT, installed, run

CONTRADICTION = Sat(Formula.from_clauses(1, [[1], [-1]]))


@pytest.mark.parametrize("command", [["minisat", "{instance}", "{result}"], ["cadical"]])
def test_real_solvers_need_no_more_than_their_command(command):
    solver = Program([installed(command[0]), *command[1:]])
    assert ProgramEngine(Sat(planted_sat(n=120).data), solver, 0, cpu_limit=30).run(0).solved
    assert ProgramEngine(CONTRADICTION, solver, cpu_limit=30).run(0).bound == math.inf


def test_a_result_file_may_say_that_it_does_not_know():
    outcome = run("echo INDET > {result}", SAT)
    assert (outcome.has_answer, outcome.ended_by) == (False, "gave_up")


def test_a_result_file_counts_while_the_program_lingers():
    assert run("printf 'SAT\\n1\\n-2 0\\n' > {result}; sleep 600", SAT, 0, time_limit=600).solved


def test_exit_code_20_alone_is_a_claim():
    assert run("exit 20", CONTRADICTION).bound == math.inf


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("exit 20", "no subset is feasible, but one is"),
        ("echo UNSAT > {result}", "no subset is feasible, but one is"),
        ("echo 'SAT\n-1 -2 3 0' > {result}", "not feasible"),
    ],
)
def test_a_false_claim_fails(script, complaint):
    with pytest.raises(ProgramFailure, match=complaint):
        run(script, optimum=2)


@pytest.mark.parametrize(
    ("lines", "utilities"),
    [
        ("v -1 2\nv 3 -4 0", [2]),
        ("v -1\nv 2\nv 3 -4\nv 0", [2]),
        ("v 1 2\nv 3 -4\nv -1 2\nv 3 -4", [3, 2]),
        ("v 1 2 3\nv 4", [3]),
        ("v 1 2 3 4\nv -1 2 3\nv 1", [4, 2]),
    ],
)
def test_literals_go_on_over_lines_and_lists_of_elements_do_not(lines, utilities):
    outcome = run(f"echo '{lines}'")
    assert outcome.trace_utility.tolist()[-len(utilities) :] == utilities
    assert outcome.best_subset.sum() == utilities[-1]


@pytest.mark.parametrize("model", ["v 01\nv 10", "v 011\nv 0", "v -1 2\nv 3 -4"])
def test_a_maxsat_model_goes_on_over_lines_and_survives_the_limit(model):
    outcome = run(f"echo 'o 2\n{model}'; sleep 600", output="maxsat", time_limit=0.5)
    assert outcome.best_subset.tolist() == [False, True, True, False]


def test_two_whole_models_are_not_joined():
    assert run("echo 'v -1 2\nv 1 -2'", MAX_SAT, output="maxsat").best_utility == 3
