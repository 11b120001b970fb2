"""`solve` reads pandas objects by their labels, and doubtful shapes as they were meant."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import yaml

import runner
from problems import Formula, Graph, WeightedFormula
from problems.data.from_python.instances import instance_from
from problems.data.table import Table
from runner.content_hash import content_hash
from runner.solving.tasks import prepare

ITEMS = pd.DataFrame({"Value": [6, 5, 4], "Weight (kg)": [3, 2, 2]}, index=["tent", "map", "pot"])
TWO_WEIGHTS = ITEMS.assign(volume=[1, 9, 9])
LONG = pd.DataFrame({"element": list("abab"), "set": ["unit", "api", "e2e", "e2e"]})
SETS = {"unit": {"a"}, "api": {"b"}, "e2e": {"a", "b"}}


def answer(*args, **keys):
    got = runner.solve(*args, progress=False, budget=1e3, algorithm="ts", **keys)
    return got.solution, got.objective


def test_a_labelled_matrix_is_read_by_its_labels():
    q = pd.DataFrame([[0, -1], [4, 0]], index=["x", "y"], columns=["y", "x"])
    assert answer("qubo", q) == (["x"], -1)
    assert answer("qubo", pd.DataFrame([[4, 0], [0, -1]], columns=["y", "x"])) == (["x"], -1)


@pytest.mark.parametrize(
    ("data", "n", "cut"),
    [
        ([(0, 1, 2), (1, 2, 3), (2, 3, 4)], 4, 9),
        ({(0, 1): 2, (1, 2): 3, (2, 3): 4}, 4, 9),
        ([(0, 1, 5), (3, 0, 2), (1, 2, 0)], 4, 7),
        ([(0, 1, 2), (1, 0, 3), (2, 3, 0)], 3, 5),
        ([(0, 1), (1, 2)], 3, 2),
    ],
)
def test_weighted_edges_are_not_taken_for_a_matrix(data, n, cut):
    got = runner.solve("max_cut", data, progress=False, budget=1e3, algorithm="ts")
    assert (got.n, got.objective) == (n, cut)


@pytest.mark.parametrize(
    ("data", "keys", "best"),
    [
        (ITEMS, {"capacity": 4}, (["map", "pot"], 9)),
        (ITEMS.assign(capacity=4), {}, (["map", "pot"], 9)),
        ((ITEMS, 5), {"exclude": "map"}, (["tent", "pot"], 10)),
        (TWO_WEIGHTS, {"capacity": 1, "columns": ["Value", "volume"]}, (["tent"], 6)),
        ({"items": TWO_WEIGHTS, "capacity": {"volume": 9, "Weight (kg)": 5}}, {}, (["tent"], 6)),
        (
            (
                ITEMS["Value"],
                TWO_WEIGHTS.iloc[::-1, 1:],
                pd.Series({"volume": 9, "Weight (kg)": 5}),
            ),
            {},
            (["tent"], 6),
        ),
    ],
)
def test_a_knapsack_as_a_frame(data, keys, best):
    assert answer("knapsack", data, **keys) == best


def test_a_cover_as_a_long_frame():
    assert answer("set_cover", LONG) == (["e2e"], 1)
    assert answer("set_cover", LONG.assign(cost=[1, 1.5, 3, 3])) == (["unit", "api"], 2.5)
    assert answer("set_cover", pd.DataFrame(LONG.to_numpy()[:, ::-1])) == (["e2e"], 1)
    assert answer("set_cover", pd.Series(SETS).reset_index()) == (["e2e"], 1)
    assert answer("hitting_set", LONG) == (["a", "b"], 2)


@pytest.mark.parametrize("sets", [SETS, LONG, pd.Series(SETS)])
@pytest.mark.parametrize(
    "costs", [pd.Series({"e2e": 9, "unit": 1, "api": 2}), pd.Series([1, 2, 9], index=[7, 4, 5])]
)
def test_costs_go_by_their_index_unless_it_only_numbers_rows(sets, costs):
    assert answer("set_cover", {"sets": sets, "costs": costs}) == (["unit", "api"], 3)


def test_an_index_that_cannot_be_used_is_noted(capsys):
    prepare("set_cover", {"sets": [{1}, {2}], "costs": pd.Series([5, 7], index=[1, 0])})
    assert "by position" in "".join(capsys.readouterr())


def test_y_goes_by_its_index():
    x, y = pd.DataFrame({"x": [1, 2, 3]}, index=[5, 9, 7]), pd.Series({7: 30, 5: 10, 9: 20})
    for data in [(x, y), ({"x": x["x"]}, y), {"x": x["x"], "y": y}]:
        assert instance_from(data, Table, None).data.columns[1].values.tolist() == [10, 20, 30]
    unlabelled = instance_from((x.to_numpy(), y), Table, None).data
    assert unlabelled.columns[1].values.tolist() == [30, 10, 20]


@pytest.mark.parametrize("key", ["include", "exclude", "start"])
@pytest.mark.parametrize(
    ("labels", "given", "indices"),
    [
        ("abc", pd.Series({"c": True, "a": False, "b": False}), (2,)),
        ("abc", pd.Series({"c": 1, "a": 0, "b": 0}), (2,)),
        ([1, 2, 3], pd.Series([False, False, True]), (2,)),
        ([2, 0, 1], pd.Series([False, False, True]), (0,)),
        ("abc", pd.Series(["c"]), (2,)),
        (range(3), pd.Series([1]), (1,)),
        (range(3), [0, 0, 1], (2,)),
        (range(3), np.array([0.0, 1, 1]), (1, 2)),
        (range(3), [0, 1], (0, 1)),
        (range(2), [0, 1], (0, 1)),
        ("ab", [0, 1], (1,)),
    ],
)
def test_masks_and_lists_of_elements(key, labels, given, indices):
    (task,) = prepare(sum, labels=list(labels), **{key: given})
    assert getattr(task.cell.constraints, key) == indices


def test_a_sweep_stores_a_labelled_mask(tmp_path):
    mask = pd.Series({"e2e": False, "api": False, "unit": True})
    keys = {"algorithms": "ts", "seeds": 1, "budget": 50, "executor": "local", "report": False}
    runs = runner.sweep(
        problem="set_cover", instances=[SETS], include=mask, output=tmp_path, **keys
    )
    assert yaml.safe_load(runs["constraints"][0].as_py()) == {"include": [0]}


@pytest.mark.parametrize(
    ("problem", "data"), [("sat", []), ("max_sat", []), ("max_sat", {"hard": [], "soft": []})]
)
def test_an_empty_formula_is_satisfied(problem, data):
    assert answer(problem, data) == ([], 0)
    assert runner.solve(problem, data, n=3, budget=10, algorithm="ts", progress=False).n == 3


def test_a_weighted_formula_keeps_its_released_numbering():
    formula = Formula.from_clauses(2, [[-1], [2]])
    assert answer("max_sat", formula) == ([2], 0)
    assert answer("max_sat", WeightedFormula.unweighted(formula)) == ([1], 0)


@pytest.mark.parametrize(
    ("problem", "data", "keys", "cause"),
    [
        ("max_cut", [[0, 1, 2], [1, 2, 3], [2, 3, 4]], {}, "weighted edges or an adjacency"),
        ("qubo", [(0, 0, -1), (0, 1, -2), (1, 1, -3)], {}, "look like entries"),
        ("qubo", pd.DataFrame({"i": [0, 0, 1], "j": [0, 1, 1], "value": -1}), {}, "like entries"),
        ("max_cut", nx.path_graph(30), {"start": np.arange(29) % 2}, "29 entries, for 30"),
        ("max_cut", nx.path_graph(30), {"include": [0] * 30 + [1]}, "31 entries, for 30"),
        ("qubo", pd.DataFrame(np.eye(2), list("xy"), list("xz")), {}, "lacks y"),
        ("knapsack", TWO_WEIGHTS, {"capacity": pd.Series({"volume": 9})}, "with their data frame"),
        ("knapsack", ITEMS.assign(capacity="x"), {}, "capacities is not an array"),
        ("set_cover", pd.DataFrame({"set": ["s"], "elements": ["a,b"]}), {}, "joined by commas"),
        ("knapsack", ITEMS, {}, "Give capacity="),
        ("knapsack", ITEMS.set_axis(["a", "b"], axis=1), {"capacity": 1}, "columns="),
        ("knapsack", ITEMS.set_axis(list("aab")), {"capacity": 1}, "repeats a label"),
        ("set_cover", LONG.assign(cost=[1, 2, 3, 4]), {}, "'e2e' has two costs"),
        ("set_cover", LONG.assign(element=["a", None, "a", "b"]), {}, "Row 1"),
        ("set_cover", {"sets": SETS, "costs": pd.Series(1, ["api", "e2e", "x"])}, {}, "lacks unit"),
        ("set_cover", SETS, {"include": pd.Series({"api": True})}, "include lacks unit"),
    ],
)
def test_doubts_are_refused(problem, data, keys, cause):
    with pytest.raises(runner.InputError, match=cause):
        prepare(problem, data, **keys)


@pytest.mark.parametrize(
    ("problem", "best"),
    [
        ("max_clique", (["b", "c"], 0.54)),
        ("independent_set", (["a", "c"], 0.35)),
        ("vertex_cover", (["b"], 0.29)),
        ("dominating_set", (["b"], 0.29)),
    ],
)
def test_decimal_vertex_weights(problem, best):
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 0.1, "b": 0.29, "c": 0.25}, "weight")
    named = {"name": problem, "weights": "file"}
    got = runner.solve(named, graph, optimum=best[1], algorithm="ts", progress=False)
    assert (got.solution, got.objective, got.ended_by) == (*best, "optimum")


def test_three_rows_that_may_be_entries_of_a_qubo_are_not_read_in_silence(tmp_path, capsys):
    prepare("qubo", [[0, 0, -1], [0, 1, -2], [1, 1, -3]])
    assert "taken for a matrix" in capsys.readouterr().err
    for header in ("", "i,j,value\n"):
        (tmp_path / "q.csv").write_text(header + "0,0,-1\n0,1,-2\n1,1,-3\n")
        with pytest.raises(runner.InputError, match="format=qubo_matrix"):
            prepare("qubo", tmp_path / "q.csv")
        assert prepare("qubo", tmp_path / "q.csv", format="qubo_matrix")


def test_converted_arrays_keep_their_hash():
    starts, neighbours = np.array([0, 1, 2], np.int32), np.array([1, 0])
    assert content_hash(Graph(starts, neighbours)).startswith("733090ff82b3")


def test_decimal_vertex_weights_in_a_file(tmp_path):
    (tmp_path / "w.clq").write_text("p edge 3 2\nn 1 0.5\nn 2 1.25\nn 3 0.5\ne 1 2\ne 2 3\n")
    assert answer({"name": "independent_set", "weights": "file"}, tmp_path / "w.clq") == ([2], 1.25)


def test_numbers_that_a_long_frame_leaves_unused_are_named_in_the_answers_notes(capsys):
    timed = LONG.assign(runtime=[2, 2, 10, 10])
    (note,) = runner.solve("set_cover", timed).notes
    assert "'runtime'" in note and capsys.readouterr().err.count("'runtime'") == 1
    found = runner.solve("set_cover", timed, columns=["set", "element", "runtime"])
    assert (found.objective, found.notes) == (4, [])
    assert "costs in 'runtime'" in capsys.readouterr().err
    with pytest.raises(runner.InputError, match="has no costs"):
        runner.solve("hitting_set", LONG.assign(cost=1))


@pytest.mark.parametrize("axes", [("set", "element"), ("element", "set")])
def test_a_cross_table_goes_by_the_names_of_its_axes(axes):
    table = pd.crosstab(*(LONG[name] for name in axes))
    assert answer("set_cover", table) == (["e2e"], 1)
    assert answer("hitting_set", table) == (["a", "b"], 2)
