import pytest

from problems.errors import InputError
from runner.cli import main
from runner.config import rebuild_plan
from runner.config.overrides import parse_overrides
from tests.runner.config.workspace import (
    GRAPH,
    TRIANGLE_AND_TAIL,
    ids,
    instances,
    params,
    plan,
    write,
)

WORDS = ["yes", "no", "on", "true", "007", "2e3", "1.10", "1_000", "1:30:00", "0x1F", "1e-05"]
LISTED = ",".join(WORDS)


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


def repeatable(command):
    """The plan, once its stored config has given the same one: as such, and as an experiment."""
    planned = plan(f"-cd mine {command}")
    write("mine/experiment/stored.yaml", planned.config_yaml)
    again = rebuild_plan(planned.config_yaml), plan("-cd mine +experiment=stored")
    assert [ids(each) for each in again] == [ids(planned)] * 2
    return planned


def own_search(parameter, yaml=""):
    imports = "from pathlib import Path\nfrom typing import Literal\n"
    write("mine/algorithm/own.py", f"{imports}def own(run, {parameter}): pass\n")
    write("mine/algorithm/own.yaml", f"_target_: own.own\n{yaml}")
    return f"{GRAPH} algorithms=own"


@pytest.mark.parametrize("place", ["shell", "own file", "experiment", "defaults", "primary"])
def test_a_parameter_that_takes_text_gets_it_as_typed(place):
    command = own_search("mode: str = ''", f"mode: [{LISTED}]" * (place == "own file"))
    setting = f"# @package _global_\nalgorithm: {{own: {{mode: [{LISTED}]}}}}\n"
    write("mine/experiment/base.yaml", setting)
    write("mine/experiment/heir.yaml", "# @package _global_\ndefaults: [base, _self_]\n")
    write("mine/main.yaml", setting)
    more = {"shell": f"algorithm.own.mode={LISTED}", "own file": "", "primary": "-cn main"}
    more |= {"experiment": "+experiment=base", "defaults": "+experiment=heir"}
    assert [own["mode"] for _, own in params(repeatable(f"{command} {more[place]}"))] == WORDS


@pytest.mark.parametrize(
    ("parameter", "written", "value"),
    [
        ("x: bool = True", "no", False),
        ("x=True", "off", False),
        ("x=None", "1e3", 1000),
        ("x: int = 1", "010", 10),
        ("x: float | str = 'auto'", "1e-3", 0.001),
        ("x: int | str = 'auto'", "007", "007"),
        ("x='auto'", "0.10", 0.1),
        ("x='auto'", "false", False),
        ("x='auto'", "no", "no"),
        ("x: Literal['on', 'off'] = 'on'", "off", "off"),
        ("x: Path | None = None", "1.10", "1.10"),
        ("x: list[str] = ()", "[no, 1.10]", ["no", "1.10"]),
        ("x: dict[str, bool] = None", "{no: no, 007: on}", {"no": False, "007": True}),
    ],
)
def test_the_parameter_says_what_a_word_means(parameter, written, value):
    assert params(repeatable(own_search(parameter, f"x: {written}"))) == [("own", {"x": value})]


@pytest.mark.parametrize("title", WORDS)
def test_a_column_is_found_by_its_title(title):
    rows = "".join(f"{row % 2},{row % 3},{row % 5}\n" for row in range(30))
    write("table.csv", f"{title},a,b\n{rows}")
    write("mine/experiment/e.yaml", f"problem: {{label: {title}}}\nheader: yes\nreport: no\n")
    table = "problem=feature_selection instances=table.csv algorithms=shc"
    filed = repeatable(f"{table} +experiment=e")
    assert list(filed.cells[0].instance.labels) == ["a", "b"]
    assert ids(plan(f"{table} header=true problem.label={title}")) == ids(filed)


@pytest.mark.parametrize("in_file", [False, True])
def test_a_program_gets_its_words_as_typed(in_file):
    command = f"[echo,{LISTED}]"
    own = f"command: {command if in_file else '[echo]'}\nexact: no\ngrace: 1e0\n"
    write("mine/algorithm/echo.yaml", f"_target_: algorithms.program.Program\n{own}")
    typed = f"algorithm.echo.command={command}" * (not in_file)
    built = repeatable(f"{GRAPH} algorithms=echo cpu_limit=1 {typed}").cells[0].algorithm.built
    assert (list(built.command[1:]), built.exact, built.grace) == (WORDS, False, 1)


def test_the_shown_config_keeps_the_words(capsys):
    command = own_search("mode: str = ''", f"mode: [{LISTED}]")
    assert main(["-cd", "mine", "--cfg", "job"]) == 0
    write("mine/experiment/shown.yaml", capsys.readouterr().out)
    planned = plan(f"-cd mine +experiment=shown {command}")
    assert [own["mode"] for _, own in params(planned)] == WORDS


def test_a_wrong_line_is_named_in_a_file_that_another_builds_on():
    write("mine/experiment/base.yaml", "seeds: 1\nbudget: a: b\n")
    write("mine/experiment/heir.yaml", "defaults: [base, _self_]\n")
    with pytest.raises(InputError, match=r"base\.yaml\D+2: not valid YAML"):
        plan(f"-cd mine {GRAPH} +experiment=heir")


@pytest.mark.parametrize("setting", ["algorithm: {own: {x: 'range(1,5)'}}", "size: range(1,5)"])
def test_a_function_in_yaml_is_not_taken_for_a_number(setting):
    write("mine/experiment/e.yaml", setting)
    with pytest.raises(InputError, match="list the values"):
        plan(f"-cd mine {own_search('x=1')} +experiment=e")


@pytest.mark.parametrize("typed", ["no", "Off", "[yes,no]"])
def test_no_in_an_argument_does_not_switch_a_flag_on(typed):
    with pytest.raises(InputError, match=r"algorithm\.own\.x must be true or false"):
        plan(f"-cd mine {own_search('x=False')} algorithm.own.x={typed}")
