"""The functions of Hydra's grammar."""

import re

import pytest

from problems.errors import InputError
from runner.config.overrides import parse_overrides
from tests.runner.config.workspace import GRAPH, params, plan


def read(written, key="budget"):
    return parse_overrides([f"{key}={written}"])[0][key]


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("range(0.1,0.4,0.1)", [0.1, 0.2, 0.3]),
        ("range(0.4,0.1,-0.1)", [0.4, 0.3, 0.2]),
        ("range(0,0.9,0.3)", [0.0, 0.3, 0.6]),
        ("range(3)", [0, 1, 2]),
        ("range(start=1e3,stop=3e3,step=1_000)", [1000.0, 2000.0]),
        ("sort(range(1,10,4),reverse=true)", [9, 5, 1]),
        ("sort(sweep=range(10,1,-4))", [2, 6, 10]),
        ("sort(1e2,3,2e1)", [3, 20.0, 100.0]),
        ("sort(list=[b,a])", ["a", "b"]),
        ("sort(shuffle(range(4)))", [0, 1, 2, 3]),
        ("int(range(1,3,0.5))", [1, 1, 2, 2]),
        ("float(choice(null,5))", [None, 5.0]),
        ("int('3',1e3)", [3, 1000]),
        ("bool(0,'true')", [False, True]),
        ("str(1.10,true)", ["1.10", "true"]),
        ("choice(null,[1,'a'])", [None, [1, "a"]]),
        ("tag(a,b,range(2))", [0, 1]),
    ],
)
def test_a_function_gives_the_values_that_it_says(written, values):
    assert repr(read(written)) == repr(values)


def test_names_keep_their_spelling_inside_a_function():
    assert read("sort(choice(1.20,1.10))", "instances") == ["1.10", "1.20"]


def test_a_shuffle_is_the_same_each_time():
    assert read("shuffle(range(30))") == read("shuffle(range(30))") != list(range(30))


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("range(1,10,0)", "step must not be 0"),
        ("range(1.0,10,0)", "step must not be 0"),
        ("range(5,1)", "holds no value"),
        ("range(1,inf)", "finite numbers"),
        ("range(a,b)", "finite numbers"),
        ("shuffle(range(1e15))", "at most 100,000"),
        ("range(1,2,3,4)", "cannot take these arguments"),
        ("[range(1,3),5]", "do not nest"),
        ("5,range(1,3)", "do not nest"),
        ("{a:choice(1,2)}", "do not nest"),
        ("sort(1,a)", "cannot take these arguments"),
        ("sort(interval(1,2))", "no list of values"),
        ("int(inf)", "cannot take these arguments"),
        ("bool(maybe)", "cannot become a bool"),
        ("glob(*)", "the functions are"),
        ("interval(1,2)", "needs its values listed"),
    ],
)
def test_a_mistake_is_named(written, message):
    with pytest.raises(InputError, match=f"^{re.escape(f'budget={written}')}: .*{message}"):
        read(written)


@pytest.mark.parametrize("flag", ["", "--multirun"])
def test_a_grid_gets_them(flag):
    planned = plan(f"{flag} {GRAPH} algorithms=ts algorithm.ts.tenure=sort(range(10,1,-4))")
    assert [own["tenure"] for _, own in params(planned)] == [2, 6, 10]
