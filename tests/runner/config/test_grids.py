from pathlib import Path

import pytest
from hydra import initialize_config_dir
from hydra.core.global_hydra import GlobalHydra

from algorithms.compset import Compset
from algorithms.tabu import TabuSearch
from runner.plan import ExecutorSettings
from tests.runner.config.workspace import (
    GRAPH,
    PATH_OF_THREE,
    TRIANGLE_AND_TAIL,
    ids,
    instances,
    params,
    plan,
    write,
)


def test_an_ad_hoc_grid_has_the_documented_defaults():
    planned = plan(GRAPH)
    assert [name for name, _ in params(planned)] == ["shc", "compset_shc", "ts", "compset_ts", "sa"]
    assert {
        (c.rules.protocol, c.rules.budget, c.seeds, c.rules.time_limit) for c in planned.cells
    } == {("fair", 10**6, range(20), None)}
    assert planned.output == Path("outputs/max_clique")
    assert planned.executor == ExecutorSettings("ray", None, None)
    assert planned.cells[0].instance.optimum == 32


def test_every_sweep_key_reaches_the_plan():
    planned = plan(
        f"{GRAPH} seeds=3 first_seed=5 budget=1e7 time_limit=2 shard=1/4 max_failures=7 "
        "executor.workers=3 executor.address=127.0.0.1:6379 output=2024"
    )
    cell = planned.cells[0]
    assert (cell.seeds, cell.rules.budget, cell.rules.time_limit) == (range(5, 8), 10**7, 2.0)
    assert type(cell.rules.budget) is int
    assert (planned.shard, planned.max_failures, planned.output) == ((1, 4), 7, Path("2024"))
    assert planned.executor == ExecutorSettings("ray", 3, "127.0.0.1:6379")


@pytest.mark.parametrize("values", ["[3,5,7]", "3,5,7 --multirun", "range(3,9,2)", "[3,5,7,3.0]"])
def test_a_list_is_an_axis_that_keeps_pairs_paired(values):
    planned = plan(f"{GRAPH} algorithms=[ts,compset_ts] algorithm.ts.tenure={values}")
    searches = [TabuSearch(tenure, 10) for tenure in (3, 5, 7)]
    assert [c.algorithm.built for c in planned.cells] == searches + [
        Compset(s, 10) for s in searches
    ]
    assert [c.algorithm.base for c in planned.cells] == [None] * 3 + ["ts"] * 3


def test_the_control_follows_compsets_parameters():
    planned = plan(f"{GRAPH} algorithms=[control_ts] algorithm.compset.stagnation=[2,4]")
    assert [cell.algorithm.built for cell in planned.cells] == [
        Compset(TabuSearch(5, 10), stagnation, random_conflicts=True) for stagnation in (2, 4)
    ]


def test_axes_multiply_and_share_their_subjects():
    planned = plan(
        "problem=knapsack instances=[random_knapsack:n8] problem.penalty=[count,graded] "
        "protocol=[fair,published] budget=[10,20,1e1] algorithms=shc"
    )
    assert len(set(ids(planned))) == len(planned.cells) == 8
    instances = list(dict.fromkeys(cell.instance for cell in planned.cells))
    assert [s.problem_params for s in instances] == ['{"penalty":"count"}', '{"penalty":"graded"}']


def test_spellings_of_one_setting_are_one_cell():
    spelt_out = "algorithm.sa.temperature=100.0 +algorithm.compset.random_conflicts=false"
    assert ids(plan(f"{GRAPH} {spelt_out} budget=1_000_000")) == ids(plan(GRAPH))
    assert params(plan(GRAPH))[3][1] == {
        "random_conflicts": False,
        "search": {"stagnation": 10, "tenure": 5},
        "stagnation": 10,
    }


def test_equal_content_is_run_once_and_keeps_a_known_optimum(capsys):
    write("a.clq", TRIANGLE_AND_TAIL)
    write("b.clq", "c the same, backwards\np edge 4 4\ne 4 3\ne 3 1\ne 3 2\ne 2 1\n")
    planned = plan("problem=max_clique instances=[*.clq] algorithms=shc optima.b=3")
    assert [(c.instance.instance_name, c.instance.optimum) for c in planned.cells] == [("a", 3)]
    assert "run once: b = a" in capsys.readouterr().err


def test_a_note_that_instances_share_is_one_line(capsys):
    for n in range(3, 9):
        write(f"g{n}.clq", f"p edge {n} 2\ne 1 1\ne 1 2\n")
    plan("problem=max_clique instances=[*.clq]")
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("g3, g4, g5 and 3 more: Self-loops")


@pytest.mark.parametrize(
    ("name", "spec"),
    [
        ("${oops}.clq", "[*.clq]"),
        ("${oops}.clq", "[${oops}.clq]"),
        ("my graph.clq", "[my graph.clq]"),
        ("é,=.clq", '["é,=.clq"]'),
    ],
)
def test_awkward_file_names(name, spec):
    write(name, PATH_OF_THREE)
    planned = plan(f"problem=max_clique 'instances={spec}'")
    assert instances(planned) == [("max_clique", name.removesuffix(".clq"))]


def test_output_may_interpolate():
    assert plan(f"{GRAPH} seeds=4 'output=o/${{problem.name}}-${{seeds}}'").output == Path(
        "o/max_clique-4"
    )


def test_a_setting_without_effect_is_pointed_out(capsys):
    plan(f"{GRAPH} algorithms=shc algorithm.ts.tenure=3 problems.sat.seeds=2")
    notes = capsys.readouterr().err
    assert "ts is not among the algorithms" in notes
    assert "sat is not among the problems" in notes


def test_a_callers_own_hydra_is_left_as_it_was(tmp_path):
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        theirs = GlobalHydra.instance().hydra
        assert len(plan("+experiment=max_clique instances=hamming6-2").cells) == 5
        assert GlobalHydra.instance().hydra is theirs
