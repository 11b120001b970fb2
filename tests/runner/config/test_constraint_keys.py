from dataclasses import replace

import pytest

from problems.constraints import Constraints
from problems.errors import InputError
from runner.config import rebuild_plan
from runner.config.layers import typed_layer
from runner.config.library import Library
from runner.execute.rows import table_of
from runner.execute.running import BrokenConstraints, engine_for, run_and_score
from runner.verification.row_checks import consistency_faults
from tests.runner.config.workspace import GRAPH, ids, params, plan, write

TS = f"{GRAPH} algorithms=[ts]"
SIZED = "--config-dir mine problem=sized budget=20"


@pytest.fixture
def plug_ins():
    write("mine/problem/sized.yaml", "_target_: sized.cost\nn: 6\nsize: 4\n")
    write("mine/sized.py", "def cost(subset, size):\n    return abs(subset.sum() - size)\n")
    write("mine/algorithm/mine.yaml", "_target_: searches.mine\nstart: 2\n")
    write("mine/searches.py", "def mine(run, start):\n    run.score(run.start)\n")


def test_only_constraints_that_are_set_enter_the_id():
    assert ids(plan(f"{TS} size=null include=[] min_size=0")) == ids(plan(TS))
    assert ids(plan(f"{TS} min_size=3 max_size=3")) == ids(plan(f"{TS} size=3")) != ids(plan(TS))


def test_they_may_differ_by_problem_and_survive_the_stored_config():
    grid = plan(
        "problem=[max_clique,vertex_cover] instances=[hamming6-2] algorithms=[ts] exclude=[7] "
        "problems.max_clique.size=[2,3] problems.vertex_cover.start=[1,2]"
    )
    assert [cell.constraints for cell in grid.cells] == [
        Constraints(size=2, exclude=[6]),
        Constraints(size=3, exclude=[6]),
        Constraints(exclude=[6], start=[0, 1]),
    ]
    assert ids(rebuild_plan(grid.config_yaml)) == ids(grid)


def test_a_known_optimum_is_dropped_unless_it_is_the_users_or_nothing_restricts(capsys):
    def optima(settings):
        return [cell.instance.optimum for cell in plan(f"{TS} {settings}").cells]

    assert optima("start=[1]") == [32]
    assert optima("size=5 optima.hamming6-2=5") == [5]
    assert capsys.readouterr().err == ""
    assert optima("max_size=[null,5]") == [32, None]
    assert "optimum of hamming6-2 does not hold" in capsys.readouterr().err


def test_a_pair_that_cannot_keep_them_is_skipped_with_a_note(capsys):
    write("mine/algorithm/rival.yaml", "_target_: algorithms.program.Program\ncommand: [sh]\n")
    grid = plan(f"{GRAPH} --config-dir mine algorithms=[rival,ts] cpu_limit=1 size=3")
    assert [name for name, _ in params(grid)] == ["ts"]
    assert "rival on hamming6-2 (it cannot keep to size)" in capsys.readouterr().err


def test_a_plug_in_keeps_its_own_size_and_start(plug_ins):
    (cell,) = plan(f"{SIZED} algorithms=[mine] problem.size=3 algorithm.mine.start=5").cells
    assert (cell.instance.problem_params, cell.algorithm.params) == ('{"size":3}', '{"start":5}')
    assert not cell.constraints


def test_a_config_group_keeps_the_name_of_a_later_key():
    write("mine/size/small.yaml", "# @package _global_\nseeds: 3\n")
    assert len(plan(f"{TS} --config-dir mine +size=small").cells[0].seeds) == 3


def test_workers_and_verify_refuse_an_answer_outside_the_constraints(plug_ins):
    (cell,) = plan(f"{SIZED} algorithms=[mine] size=2").cells
    other = replace(cell, constraints=Constraints(size=3))
    with pytest.raises(BrokenConstraints):
        run_and_score(other, engine_for(cell), 0)
    runs = [run_and_score(cell, engine_for(cell), 0)]
    assert not list(consistency_faults(table_of(cell, runs).to_pylist()[0]))
    (fault,) = consistency_faults(table_of(other, runs).to_pylist()[0])
    assert "does not keep to the constraints" in fault


def test_a_function_as_a_target_is_keyed_by_its_own_code(plug_ins):
    command = f"{SIZED} algorithms=[mine]"
    before = ids(plan(command))
    source = "def other(run):\n    pass\ndef mine(run, start):\n    run.score(run.start)\n"
    write("mine/searches.py", source)
    assert ids(plan(command)) == before
    write("mine/searches.py", source.replace("(run.start", "(~run.start"))
    assert ids(plan(command)) != before


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("ts.tenure=3", "algorithm.ts.tenure=3"),
        ("compset_ts.tenure=[3,5]", "algorithm.ts.tenure=[3,5]"),
        ("max_clique.penalty=graded", "problem.penalty=graded"),
    ],
)
def test_a_parameter_without_its_prefix_gets_the_right_spelling(typed, meant):
    for parse in (
        lambda: plan(f"{TS} {typed}"),
        lambda: typed_layer([typed], ["algorithm"], Library()),
    ):
        with pytest.raises(InputError) as error:
            parse()
        assert f"Did you mean {meant}?" in str(error.value)


def test_reading_options_change_the_id_only_through_the_content():
    write("g.csv", "from,to\na,b\nb,c\n")
    usual = "problem=max_clique instances=[g.csv] algorithms=[ts]"
    grid = plan(f"{usual} columns=[from,to] header=true encoding=cp1252")
    assert ids(grid) == ids(plan(usual)) == ids(rebuild_plan(grid.config_yaml))
