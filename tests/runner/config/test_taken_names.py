"""A user's file wins the name of a built-in, and nothing built in breaks."""

import pytest

from problems.errors import InputError
from runner.checking import pairs_to_check
from runner.config import rebuild_plan
from runner.config.command_line import help_text
from runner.config.library import Library
from runner.solving.tasks import prepare
from tests.runner.config.workspace import GRAPH, ids, instances, params, plan, write

CLIMB = "# My climber\n_target_: algorithms.hill_climbing.HillClimbing\nstagnation: 77\n"
SMALL = "+experiment=baselines problem=sat instances=planted_sat:n150"


def own_sat():
    write("mine/problem/sat.yaml", "_target_: sat.count\nn: 5\n")
    write("mine/sat.py", "def count(subset):\n    return subset.sum()\n")


def test_an_algorithm_wins_alone_and_wrapped_with_one_note(capsys):
    write("mine/algorithm/ts.yaml", CLIMB)
    # The built-in problem's tenure is for the built-in ts.
    planned = plan("-cd mine problem=sat instances=planted_sat:n10 algorithms=[ts,compset_ts]")
    alone, wrapped = params(planned)
    assert alone == ("ts", {"stagnation": 77})
    assert wrapped[1]["search"] == alone[1]
    (note,) = capsys.readouterr().err.splitlines()
    assert "ts.yaml takes the name of a built-in algorithm, now builtin-ts" in note
    assert ids(rebuild_plan(planned.config_yaml)) == ids(planned)


@pytest.mark.parametrize("name", ["shc", "compset", "compset_ts"])
def test_a_built_in_experiment_keeps_its_runs(name):
    write(f"mine/algorithm/{name}.yaml", CLIMB)
    planned = plan(f"-cd mine {SMALL}")
    assert ids(planned) == ids(plan(SMALL)) == ids(rebuild_plan(planned.config_yaml))
    assert params(plan(f"-cd mine {GRAPH} algorithms={name}")) == [(name, {"stagnation": 77})]


def test_a_problem_and_its_source_file_may_have_a_built_ins_name():
    own_sat()
    assert instances(plan("-cd mine problem=sat")) == [("sat", "sat-5")]
    built_in = "+experiment=baselines instances=planted_sat:n150"
    assert ids(plan(f"-cd mine {built_in}")) == ids(plan(built_in))
    assert prepare("sat", None, config_dir="mine")[0].cell.instance.problem.n == 5


def test_a_defaults_list_means_the_files_of_its_own_author():
    write("mine/experiment/sat.yaml", "problem: max_clique\ninstances: [hamming6-4]\n")
    write("mine/experiment/more.yaml", "defaults: [sat]\n")
    for name in ("sat", "more"):
        assert instances(plan(f"-cd mine +experiment={name}")) == [("max_clique", "hamming6-4")]
    paper = "+experiment=paper problem=sat instances=planted_sat:n10"
    assert ids(plan(f"-cd mine {paper}")) == ids(plan(paper))


def test_a_file_can_build_on_the_built_in_that_it_hides():
    write("mine/algorithm/ts.yaml", "defaults: [builtin-ts, _self_]\ntenure: 50\n")
    assert params(plan(f"-cd mine {GRAPH} algorithms=ts"))[0][1]["tenure"] == 50


def test_solve_check_and_help():
    for name in ("ts", "shc"):
        write(f"mine/algorithm/{name}.yaml", CLIMB)

    def chosen(**options):
        return prepare("sat", "planted_sat:n10", **options)[0].cell.algorithm.params

    assert chosen(config_dir="mine") == chosen()
    assert chosen(config_dir="mine", algorithm="ts") == '{"stagnation":77}'
    library = Library.including(["mine"])
    assert {pair.tested for pair in pairs_to_check(library, [])} == {"ts", "shc"}
    assert not any("77" in pair.algorithm.params for pair in pairs_to_check(library, ["sat"]))
    lines = [line.split() for line in help_text(library).splitlines()]
    assert ["ts", "My", "climber"] in lines
    assert ["builtin-ts", "Tabu", "search"] in lines


def test_two_of_the_users_own_files_may_not_share_a_name():
    write("a/algorithm/climb.yaml", CLIMB)
    write("b/algorithm/climb.yaml", CLIMB + "# Another\n")
    with pytest.raises(InputError, match="the name 'climb' is taken"):
        plan(f"{GRAPH} -cd a -cd b")


def test_a_problem_does_not_inherit_the_optima_of_the_built_in_that_it_hides():
    write("mine/problem/max_clique.yaml", "_target_: problems.vertex_cover.VertexCover\n")
    assert plan(GRAPH).cells[0].instance.optimum == 32
    assert plan(f"-cd mine {GRAPH}").cells[0].instance.optimum is None


def test_a_wrapped_name_wins_over_a_built_in_file_of_that_name():
    write("mine/algorithm/sa.yaml", "_target_: algorithms.compset.Compset\nsearch: ???\n")
    write("mine/algorithm/budget.yaml", CLIMB)
    wrapped, built_in = plan(f"-cd mine {GRAPH} algorithms=[sa_budget,builtin-sa_budget]").cells
    assert wrapped.algorithm.base == "budget"
    assert [built_in.cell_id] == ids(plan(f"{GRAPH} algorithms=sa_budget"))
