import pytest

from runner.config import rebuild_plan
from runner.config.overrides import parse_overrides
from tests.runner.config.workspace import GRAPH, TRIANGLE_AND_TAIL, instances, plan, write


@pytest.mark.parametrize("name", ["1.10", "2026_12_20", "1e3", "007", "true"])
@pytest.mark.parametrize("in_file", [False, True])
def test_a_name_stays_as_written(name, in_file):
    write("mine/experiment/named.yaml", f"output: {name}\n")
    keys = "-cd mine +experiment=named" if in_file else f"output={name}"
    planned = plan(f"{GRAPH} algorithms=shc {keys}")
    assert str(planned.output) == str(rebuild_plan(planned.config_yaml).output) == name


def test_so_do_instances_and_experiments():
    write("1_000", TRIANGLE_AND_TAIL)
    write("mine/experiment/1.10.yaml", "problems: {max_clique: {instances: [1_000]}}\n")
    for command in ("-cd mine +experiment=1.10", "problem=max_clique instances=[1_000]"):
        assert instances(plan(command)) == [("max_clique", "1_000")]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("[1.10, 'a,1.10,b',2_0]", ["1.10", "a,1.10,b", "2_0"]),
        ("1.10,1.20", ["1.10", "1.20"]),
        ("range(1,4,2)", [1, 3]),
        ("null", None),
    ],
)
def test_the_rest_of_the_grammar_holds(written, value):
    assert parse_overrides([f"instances={written}"]) == [{"instances": value}]
