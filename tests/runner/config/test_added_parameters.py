"""A parameter that a later release adds changes no run id at its default."""

from dataclasses import dataclass

from algorithms.hill_climbing import HillClimbing
from problems.max_clique import MaxClique
from runner.planning.parameters import without_added_defaults
from tests.runner.config.workspace import GRAPH, ids, plan, write


def test_it_stays_out_until_it_is_set(monkeypatch):
    monkeypatch.setattr(MaxClique, "added_parameters", ("penalty",), raising=False)
    monkeypatch.setattr(HillClimbing, "added_parameters", ("stagnation",), raising=False)
    command = f"{GRAPH} algorithms=compset_shc"
    (cell,) = plan(f"{command} algorithm.shc.stagnation=null").cells
    assert "penalty" not in cell.instance.problem_params
    assert '"search":{}' in cell.algorithm.params
    for change in ("problem.penalty=graded", "algorithm.shc.stagnation=7"):
        assert ids(plan(f"{command} algorithm.shc.stagnation=null {change}")) != [cell.cell_id]


def test_a_plug_ins_own_parameter_of_that_name_stays_in(monkeypatch):
    monkeypatch.setattr(HillClimbing, "added_parameters", ("stagnation",), raising=False)

    @dataclass(frozen=True)
    class Heir(HillClimbing):
        pass

    @dataclass(frozen=True)
    class Owner(HillClimbing):
        stagnation: int = 3

    assert without_added_defaults(Heir, {"stagnation": None}) == {}
    assert without_added_defaults(Owner, {"stagnation": 3}) == {"stagnation": 3}


def test_each_point_sees_the_instance_as_its_parameters_pose_it(capsys):
    for name, weight in (("a", 5), ("b", 6)):
        write(f"{name}.clq", f"p edge 3 1\nn 1 {weight}\nn 2 1\nn 3 1\ne 1 2\n")
    command = "problem=max_clique instances=[a.clq,b.clq] algorithms=shc"
    both = plan(f"{command} problem.weights=[null,file]")
    assert [cell.instance.instance_name for cell in both.cells] == ["a", "a", "b"]
    assert capsys.readouterr().err.count("b = a") == 1
    assert ids(both)[:1] == ids(plan(command))
    cells = plan(f"{GRAPH} algorithms=shc problem.weights=[null,mod200]").cells
    assert [cell.instance.optimum for cell in cells] == [32, None]
