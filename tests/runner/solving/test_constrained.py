"""Constraints keep the specialists, the programs and the machine code."""

import sys
from dataclasses import dataclass, replace
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

import runner
from algorithms import Specialist
from algorithms.program import Program
from algorithms.program.answer_log import ProgramFailure
from algorithms.program.engine import ProgramEngine
from algorithms.specialist import reduction_for
from problems.constraints import Constraints
from problems.forms import Quadratic
from runner.execute.running import engine_for, run_and_score
from runner.solving.tasks import prepare
from tests.everything import PROBLEM_NAMES, sample

INSTANCES = {
    "sat": "planted_sat:n200",
    "max_sat": "random_max_sat:n200",
    "vertex_cover": "planted_clique:n200:p0.05",
    "dominating_set": "planted_clique:n200:p0.05",
    "set_cover": "random_cover:n200:rows100:density0.05",
    "knapsack": "random_knapsack:n100",
    "max_cut": "random_cut:n200",
}


def solve(name, **keys):
    return runner.solve(name, INSTANCES[name], progress=False, **{"budget": 1e5} | keys)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n != "max_cut")) for n in INSTANCES]
)
def test_fixed_elements_and_a_start_keep_the_search_and_its_code(name):
    free = solve(name)
    others = sorted({*range(1, free.n + 1)} - {*free.solution})
    fixed = {"include": free.solution[:3], "exclude": others[:2]}
    tasks = (prepare(name, INSTANCES[name], **keys) for keys in ({}, fixed, {"start": []}))
    assert len({engine_for(task.cell).kernel_key for (task,) in tasks}) == 1
    started = solve(name, **fixed, start=free.solution, budget=2)
    assert (started.algorithm, started.feasible) == (free.algorithm, True)
    assert started.utility <= free.utility


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("vertex_cover", "planted_clique:n2050:p0.002"),
        ("max_clique", "planted_clique:n2050:p0.9"),
        ("sat", "planted_sat:n2050"),
        ("sat", "planted_sat:n258"),
        ("sat", "planted_sat:n130"),
        ("max_cut", "random_cut:n2050"),
    ],
)
def test_fixed_elements_compile_nothing_where_a_general_search_has_other_code(name, instance):
    tasks = (prepare(name, instance, **keys) for keys in ({}, {"exclude": [1, 2, 3, 4, 5]}))
    assert len({engine_for(task.cell).kernel_key for (task,) in tasks}) == 1


@pytest.mark.slow
def test_a_limit_on_size_that_binds_is_kept_better_than_by_the_general_search():
    most = len(solve("set_cover").solution) * 4 // 5
    ours, general = (solve("set_cover", max_size=most, algorithm=each) for each in (None, "ts"))
    assert ours.feasible and len(ours.solution) <= most
    assert not general.feasible or ours.utility < general.utility


def test_a_limit_on_the_objective_itself_ends_with_a_proof():
    got = solve("dominating_set", min_size=60, budget=1e9)
    assert (got.objective, got.ended_by, got.algorithm) == (60, "proof", "core_weighting")


@pytest.mark.parametrize(
    "name", [n for n in PROBLEM_NAMES if getattr(sample(n), "file_formats", ())]
)
def test_a_program_gets_its_own_format_with_the_same_optimum(name):
    problem = sample(name)
    if name == "hitting_set":  # Its format holds no costs.
        problem = type(problem)(replace(problem.sets, costs=np.ones(problem.n, int)))
    subsets = [*filter(problem.feasible, map(np.array, product([False, True], repeat=problem.n)))]
    known = max(subsets, key=problem.utility)
    inside, outside = np.flatnonzero(known), np.flatnonzero(~known)
    constraints = Constraints(include=inside[:2], exclude=outside[:2] if len(outside) else ())
    program = Program(["true"], problems=[name])
    reduction = reduction_for(program, problem, constraints)
    assert type(reduction.form) is type(problem)
    best = runner.solve(reduction.form, algorithm="highs", time=60, progress=False)
    lifted = reduction.subset(problem, np.isin(np.arange(best.n), best.indices))
    assert constraints.allows(lifted) and problem.feasible(lifted)
    least = min(map(problem.utility, filter(constraints.allows, subsets)))
    assert problem.utility(lifted) == reduction.utility(problem, best.utility) == least


def answer_of(lines, **keys):
    program = Program([sys.executable, "-c", f"print({lines!r})"])
    return ProgramEngine(sample("vertex_cover"), program, cpu_limit=30, **keys).run(0)


@pytest.mark.parametrize(("joint", "end"), [(" ", ""), (" ", " 0"), ("", "")])
def test_a_program_may_print_a_vector_of_bits(joint, end):
    bits = ["0", *"1" * (sample("vertex_cover").n - 1)]
    assert answer_of(f"v {joint.join(bits)}{end}").best_subset.tolist() == [b == "1" for b in bits]


def test_a_program_may_print_spins_but_no_vector_of_another_length():
    spins = ["-1", *"1" * (sample("vertex_cover").n - 1)]
    assert answer_of(f"v {' '.join(spins)}").best_subset.tolist() == [s == "1" for s in spins]
    with pytest.raises(ProgramFailure, match="its answer has 4 bits"):
        answer_of("v 1 1 1 0")


def test_a_refusal_names_only_the_constraint_that_is_in_the_way():
    with pytest.raises(runner.InputError, match=r"cannot keep to max_size\. Name no algorithm"):
        solve("vertex_cover", algorithm="numvc", max_size=190, exclude=[1], start=[])


def test_a_programs_proof_is_for_its_last_answer_and_a_start_is_its_first():
    everything = Constraints(start=range(sample("vertex_cover").n))
    outcome = answer_of("v 1\ns OPTIMUM FOUND", constraints=everything)
    assert outcome.best_subset.all() and outcome.bound is None


@pytest.mark.slow
def test_a_loose_optimum_does_not_stop_the_search_short_of_the_size():
    got = runner.solve("max_clique", "hamming6-2", min_size=30, optimum=3, progress=False)
    assert got.feasible and got.objective >= 30


@pytest.mark.slow
def test_progress_under_a_limit_on_size_is_of_subsets_that_keep_it():
    seen = []
    got = runner.solve("max_cut", INSTANCES["max_cut"], max_size=20, time=0.5, progress=seen.append)
    objectives = [each.objective for each in seen]
    assert objectives == sorted(objectives) and objectives[-1] == got.objective


def test_a_plug_in_specialist_that_ignores_the_start_does_not_lose_it():
    @dataclass(frozen=True)
    class Nothing(Specialist):
        needs = Quadratic

        def searcher(self, n):
            return SimpleNamespace(search=lambda run: run.start_from(np.zeros(n, bool)))

    good = solve("max_cut")
    assert solve("max_cut", start=good.solution, algorithm=Nothing()).objective == good.objective
    (task,) = prepare("max_cut", INSTANCES["max_cut"], start=good.solution, algorithm=Nothing())
    run = run_and_score(task.cell, engine_for(task.cell), 0)
    assert (run.score["objective"], run.outcome.trace_utility.tolist()) == (
        good.objective,
        [good.utility],
    )


@pytest.mark.slow
def test_a_knapsacks_random_start_is_cut_to_the_size():
    assert len(solve("knapsack", max_size=3, budget=1).solution) == 3
