import csv
import json
import shlex
from pathlib import Path

import pytest

from problems.errors import InputError
from runner.config import rebuild_plan
from runner.config.command_line import parse_command_line
from runner.config.library import Library
from runner.config.settings import read_request
from runner.plan import RunRules
from runner.planning.grid import check_request
from tests.runner.config.workspace import TRIANGLE_AND_TAIL, ids, instances, params, plan, write

TWO_PROBLEMS = """\
    # @package _global_
    algorithms: [ts]
    seeds: 4
    budget: 100
    problems:
      sat:
        instances: [planted_sat:n10]
        budget: 50
      knapsack:
        instances: [random_knapsack:n8]
        algorithm: {ts: {tenure: 2}}
    """


def sweep(command):
    return read_request(parse_command_line(shlex.split(command)).invocation)


def test_the_paper_is_its_four_tables(shared):
    with (shared / "paper/published.csv").open() as file:
        cells = {(r["problem"], r["instance"], r["algorithm"]) for r in csv.DictReader(file)}
    problems = sweep("+experiment=paper").problems
    assert {
        (p.problem.name, i, a.name) for p in problems for i in p.instances for a in p.algorithms
    } == cells
    assert {(p.rules, p.seeds) for p in problems} == {((RunRules("published", 10**7),), range(100))}


def test_sat_has_its_own_k_and_t_inside_the_paper():
    built = {
        each.problem.name: {spec.name: json.loads(spec.params) for spec in specs}
        for each, _, specs in check_request(sweep("+experiment=paper"))
    }
    for name, (shc, k, t) in {"sat": (20, 20, 9), "knapsack": (None, 10, 5)}.items():
        assert built[name]["shc"] == built[name]["compset_shc"]["search"] == {"stagnation": shc}
        assert built[name]["compset_ts"] == {
            "search": {"stagnation": k, "tenure": t},
            "stagnation": k,
            "random_conflicts": False,
        }
        assert built[name]["sa"] == {"temperature": 100, "cooling": 0.95}


@pytest.mark.parametrize("name", Library().files("experiment"))
def test_every_shipped_experiment_is_valid(name):
    composed = sweep(f"+experiment={name}")
    assert composed.output == Path("outputs", name)
    assert all(each.instances and specs for each, _, specs in check_request(composed))


def test_the_ablation_crosses_controls_with_protocols():
    problems = sweep("+experiment=ablation").problems
    assert {each.problem.name for each in problems} == {
        "sat",
        "max_clique",
        "knapsack",
        "vertex_cover",
    }
    for each in problems:
        assert {rules.protocol for rules in each.rules} == {"published", "fair"}
        assert {"control_shc", "control_ts", "compset_shc", "compset_ts"} < {
            a.name for a in each.algorithms
        }


def test_overrides_narrow_the_paper():
    narrowed = sweep(
        "+experiment=paper seeds=5 algorithms=[ts] algorithm.ts.tenure=7 problem.penalty=graded "
        "instances=[uf20-*,pb1,hamming6-2]"
    )
    assert {each.problem.name: len(each.instances) for each in narrowed.problems} == {
        "sat": 5,
        "max_clique": 1,
        "knapsack": 1,
        "vertex_cover": 1,
    }
    for each in narrowed.problems:
        assert (each.seeds, [a.name for a in each.algorithms]) == (range(5), ["ts"])
        assert each.algorithms[0].parameters["tenure"] == 7
        assert each.problem.parameters.get("penalty") == (
            None if each.problem.name == "sat" else "graded"
        )


def test_problem_picks_a_part_or_borrows_the_only_ones_instances():
    (each,) = sweep("+experiment=paper problem=knapsack").problems
    assert (each.problem.name, len(each.instances)) == ("knapsack", 36)
    (each,) = sweep("experiment=max_clique problem=independent_set").problems
    assert (each.problem.name, len(each.instances)) == ("independent_set", 24)


def test_offline_an_experiment_runs_what_it_can_generate(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("RUNNER_CACHE", str(tmp_path))
    planned = plan("+experiment=vertex_cover instances=[hamming6-*,brock200_1]")
    assert [name for _, name in instances(planned)] == ["hamming6-2", "hamming6-4"]
    assert list(planned.left_out) == ["brock200_1"]
    assert "RUNNER_INSTANCES" in capsys.readouterr().err
    with pytest.raises(InputError, match=r"(?s)nothing to run.*RUNNER_INSTANCES"):
        plan("+experiment=sat")


def test_the_particular_beats_the_general_and_typing_beats_files():
    write("mine/experiment/two.yaml", TWO_PROBLEMS)

    def settings(overrides):
        cells = plan(f"--config-dir mine +experiment=two {overrides}").cells
        return [(cell.rules.budget, cell.algorithm.built.tenure) for cell in cells]

    assert settings("") == [(50, 9), (100, 2)]
    assert settings("problems.sat.budget=7 budget=8 algorithm.ts.tenure=1") == [(7, 1), (8, 1)]


@pytest.mark.parametrize("header", ["# @package _global_\n", ""])
def test_an_experiment_on_one_problem_needs_no_parts(header):
    text = "problem: {name: knapsack, penalty: graded}\ninstances: [random_knapsack:n8]\n"
    write("conf/experiment/one.yaml", header + text)
    write("conf/config.yaml", "seeds: 999")  # It must not stand in for the defaults.
    cell = plan("--config-dir conf +experiment=one").cells[0]
    assert (cell.instance.problem_params, cell.seeds) == ('{"penalty":"graded"}', range(20))


def test_hydras_own_way_to_choose_groups_works():
    write(
        "mine/experiment/hydra_style.yaml",
        """\
        # @package _global_
        defaults:
          - override /problem: sat
          - override /executor: local
          - override /protocol: published
        instances: [planted_sat:n10]
        algorithms: [ts]
        """,
    )
    write("mine/site/small.yaml", "# @package _global_\nexecutor: {workers: 1}")
    planned = plan("-cd mine +experiment=hydra_style +site=small")
    assert params(planned) == [("ts", {"stagnation": 20, "tenure": 9})]
    assert (planned.executor.name, planned.executor.workers) == ("local", 1)
    assert planned.cells[0].rules.protocol == "published"


def test_an_experiment_builds_on_another():
    text = "# @package _global_\ndefaults: [max_clique, _self_]\nseeds: 2\ninstances: hamming6-4"
    write("mine/experiment/short.yaml", text)
    cell = plan("-cd mine +experiment=short").cells[0]
    assert (cell.instance.instance_name, cell.seeds, cell.rules.budget) == (
        "hamming6-4",
        range(2),
        10**7,
    )


def test_a_stored_config_gives_the_same_cells_again(monkeypatch, tmp_path):
    write("mine/experiment/two.yaml", TWO_PROBLEMS)
    first = plan("-cd mine +experiment=two algorithms=[control_ts] algorithm.ts.stagnation=[3,4]")
    write("mine/again.yaml", first.config_yaml)
    assert ids(plan("-cd mine --config-name again")) == ids(first)

    write("${odd}.clq", TRIANGLE_AND_TAIL)
    write("best.csv", "instance,optimum\n${odd},3\n")
    second = plan("problem=max_clique 'instances=[${odd}.clq]' optima=best.csv")
    Path("mine/experiment/two.yaml").unlink()
    monkeypatch.chdir("mine")
    assert ids(rebuild_plan(first.config_yaml)) == ids(first)
    assert ids(rebuild_plan(second.config_yaml)) == ids(second)
    assert Path.cwd() == tmp_path / "mine"


def test_adaptive_was_tuned_on_at_most_a_third_of_the_race_and_on_other_seeds():
    race, tuned, paper = (
        sweep(f"+experiment={name}").problems
        for name in ("paper_race", "paper_race_development", "paper")
    )
    assert [each.instances for each in race] == [each.instances for each in paper]
    for whole, part in zip(race, tuned, strict=True):
        assert whole.rules == (RunRules("fair", 10**7),)
        assert set(part.instances) < set(whole.instances)
        assert 3 * len(part.instances) <= len(whole.instances)
        assert not set(part.seeds) & set(whole.seeds)
