"""Rules as users write them, in Python, YAML and the shell: for `solve`, sweeps and selectors."""

import itertools
import json
import math
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
from scipy.optimize import LinearConstraint
from sklearn.linear_model import Ridge

import runner
from runner.cli import main
from runner.solving.solution import as_json, as_text

VALUES = {"a": 9, "b": 8, "no": 7, "007": 6, "e": 1}
REGIONS = pd.Series({"e": "west", "a": "east", "b": "east", "no": "west", "007": None})


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")


def solve(*args, **keys):
    return runner.solve(*args, progress=False, **keys)


def best_under(rules, **keys):
    return solve("binary_program", {"values": VALUES}, rules=rules, **keys)


@pytest.mark.parametrize(
    ("rules", "left_out"),
    [
        ({"budget": {"a": 0.1, "b": 0.2, "e": 0.25}, "at_most": 0.3}, "e"),
        ({"budget": [1, 2, 3, 4, 5], "exactly": 11}, "007"),
        ({"budget": pd.Series([1, 2, 3, 4, 5]), "exactly": 11}, "007"),
        ({"budget": pd.Series({"e": 5, "b": 1}), "at_most": 5}, "e"),
        ({"count": ["a", "b"], "at_most": 1}, "b"),
        ({"count": REGIONS == "east", "at_most": 1}, "b"),
        ({"per": REGIONS, "exactly": 1}, "b e"),
        ({"per": REGIONS, "at_most": {"west": 0}}, "no e"),
        ({"per": {"x": ["a", "b"], "y": ["b", "no"]}, "at_most": 1}, "b"),
        ({"budget": VALUES, "per": REGIONS, "at_most": 8}, "a"),
        ([{"needs": {"a": ["e", "b"]}}, {"count": "e", "exactly": 0}], "a e"),
        ([{"needs": [("a", "e")]}, {"conflicts": ("e", "no")}], "no"),
        ({"conflicts": pd.DataFrame([["a", "b"], ["a", "no"]])}, "a"),
        ({"conflicts": pd.Series({"a": "b", "e": np.nan})}, "b"),
        ({"conflicts": [{"b", "no", "007"}]}, "no 007"),
        (LinearConstraint([[1, 1, 0, 0, 0], [0, 0, 1, 0, -1]], ub=[1, -1]), "b no"),
        ([LinearConstraint(scipy.sparse.eye_array(5), 0, [1, 1, 1, 0, 1])], "007"),
        ("[{conflicts: [no, 007]}, {budget: {no: 1e3, e: 1}, at_most: 1000}]", "007 e"),
        ([], ""),
        (LinearConstraint(np.zeros((0, 5))), ""),
        ({"matrix": pd.DataFrame([[1, 0]], columns=["e", "a"]), "at_most": 0}, "e"),
        ({"count": [0, 1, 1, 0, 0], "at_most": 0}, "b no"),
        ({"per": {"a": 1, "b": 1.0}, "at_most": {1: 1}}, "b"),
    ],
)
def test_each_spelling_means_what_it_says(rules, left_out):
    assert [name for name in VALUES if name not in best_under(rules).solution] == left_out.split()


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"needs": {"a": "z"}}, "Rule 1: needs holds z, which is no element"),
        ([{"conflicts": ["a", "b"]}, {"budget": {"q": 1}, "at_most": 1}], "Rule 2: budget holds q"),
        ({"budget": [1, 2], "at_most": 1}, "budget has 2 entries, but there are 5 elements"),
        ({"budget": {"a": math.nan}, "at_most": 1}, "budget of a holds 'nan'"),
        ({"budget": VALUES}, "needs at_most, at_least or exactly"),
        ({"budget": VALUES, "at_mots": 3}, "Did you mean 'at_most'"),
        ({"budget": VALUES, "at_most": [1, 2]}, "at_most must be one number"),
        ({"budget": VALUES, "at_least": 3, "at_most": 2}, "at_least is above at_most"),
        ({"budget": {"a": 1e300}, "at_most": 1}, "Scale them down"),
        ({"per": REGIONS, "at_most": {"wets": 1}}, "Did you mean 'west'"),
        ({"needs": {"a": "b"}, "conflicts": ["a", "e"]}, "give it one of"),
        ({"conflicts": ["a"]}, "takes pairs"),
        ({"needs": pa.array([None, "a", None, None, "b"])}, "a column without labels"),
        ({"conflicts": ["a", "a"]}, "twice"),
        (LinearConstraint(np.ones((2, 4)), ub=1), "has 4 columns, but there are 5 elements"),
        ({"matrix": np.ones((2, 5)), "at_most": [1, 2, 3]}, "or 2, one for each row"),
        (lambda subset: True, "not a function"),
        ("absent.yaml", "absent.yaml: No such file"),
        ("{needs: {a: b, a: e}}", "a key is repeated"),
        ({"count": [True, False], "at_most": 1}, "Rule 1: count has 2 entries"),
        ("[{needs: ", "no valid YAML"),
    ],
)
def test_a_wrong_rule_is_refused_by_name(rules, cause):
    with pytest.raises(runner.InputError, match=cause):
        best_under(rules)


@pytest.mark.parametrize(
    ("problem", "data"), [("binary_program", {}), ("max_coverage", {"sets": [[0], [1], [2]]})]
)
def test_the_columns_of_an_arrow_table_are_values_and_amounts(problem, data):
    sheet = pa.table({"value": [3, 4.5, 2], "cost": [1, 2, 1]})
    rule = {"budget": sheet["cost"], "at_most": 2}
    found = solve(problem, data | {"values": sheet["value"]}, rules=rule)
    assert (found.solution, found.objective) == ([0, 2], 5)


def test_the_answer_shows_each_slack():
    found = best_under(
        [{"budget": {"a": 1.5, "b": 2}, "at_most": 2.75, "name": "cash"}, LinearConstraint([1] * 5)]
    )
    rule = {"name": "cash", "value": 1.5, "at_least": None, "at_most": 2.75, "slack": 1.25}
    assert json.loads(as_json(found))["rules"] == [rule]
    assert "cash: 1.5, at most 2.75, slack 1.25" in as_text(found)


def test_without_a_feasible_answer_the_broken_rules_are_named():
    found = best_under([{"needs": {"a": "b"}}, {"conflicts": ["a", "b"]}], include=["a", "b"])
    assert found.ended_by == "infeasible" and "breaks a conflicts with b (by 1)." in found.notes[1]
    assert [each.slack for each in found.rules] == [0, -1]


@pytest.mark.parametrize("spelling", ["budgets", "matrix", "program"])
def test_large_whole_amounts_stay_exact_beside_decimals(spelling):
    rows, limits = [[2**56 + 2, 2**56 + 2, 1], [0.5, 0.5, 1.5]], [2**57 + 3, 1.5]
    for room, best in ((0, [1]), (1, [0, 1])):
        table = {"matrix": rows, "at_most": [limits[0] + room, limits[1]]}
        budgets = [{"budget": row, "at_most": x} for row, x in zip(*table.values(), strict=True)]
        data = {"values": [2, 3, 1]} | (table if spelling == "program" else {})
        rules = {"budgets": budgets, "matrix": table}.get(spelling)
        assert solve("binary_program", data, rules=rules).solution == best


def test_a_sum_of_floats_fits_a_limit_that_is_that_sum():
    amounts = np.sqrt([2, 3, 5, 7, 11])
    for limit, size in ((amounts.sum(), 5), (amounts.sum() * (1 - 1e-13), 4)):
        assert len(best_under({"budget": amounts, "at_most": limit}).solution) == size


@pytest.mark.parametrize("algorithm", [None, "shc", "ts", "frugal", "adaptive"])
def test_a_function_is_called_only_where_the_rules_are_kept(algorithm):
    weights, groups, seen = np.random.default_rng(0).random(20), np.arange(20) % 4, []

    def worth(subset):
        seen.append(subset)
        return weights @ subset

    rules = {"per": groups, "exactly": 1}
    found = solve(worth, n=20, maximise=True, rules=rules, budget=80, algorithm=algorithm)
    assert all(np.bincount(groups[subset], minlength=4).tolist() == [1] * 4 for subset in seen)
    assert found.feasible and found.evaluations == len(seen) <= 80
    if algorithm is None:
        assert found.objective == pytest.approx(weights.reshape(5, 4).max(0).sum())


@pytest.mark.parametrize(
    ("n", "ending"), [(6, "infeasible"), pytest.param(30, "gave_up", marks=pytest.mark.slow)]
)
def test_a_function_whose_rules_cannot_be_kept_is_never_called(n, ending):
    rules = [{"count": [0, 1], "exactly": 2}, {"conflicts": [0, 1]}]
    found = solve(lambda subset: 1 / 0, n=n, rules=rules, budget=10)
    assert (found.ended_by, found.feasible, found.evaluations) == (ending, False, 0)
    assert "The nearest subset that was found breaks" in found.notes[-1]


def test_the_selector_keeps_rules_by_column_name():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(60, 4)), columns=list("wxyz"))
    y = 3 * X.w + 2 * X.x + X.y
    rules = [{"conflicts": ["w", "x"]}, {"needs": {"w": "z"}}]
    selector = runner.SubsetSelector(Ridge(), cv=2, rules=rules, include=[2]).fit(X, y)
    assert selector.get_feature_names_out().tolist() == ["w", "y", "z"] and selector.exhaustive_
    with pytest.raises(ValueError, match="breaks w conflicts with x"):
        runner.SubsetSelector(Ridge(), rules=rules[0], include=["w", "x"]).fit(X, y)


def test_python_yaml_and_the_shell_give_one_run_which_verifies(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text("source,target\nno,007\n007,c\nc,d\nd,no\nno,c\n")
    (tmp_path / "r.yaml").write_text(
        "- conflicts: [no, 007]\n- {budget: {c: 1.5, d: 2}, at_most: 3}"
    )
    grid = {"problem": "max_cut", "instances": ["g.csv"], "algorithms": ["ts", "rule_walk"]}
    grid |= {"seeds": 1, "budget": 200, "executor": "local", "report": False, "output": "out"}
    rules = [{"conflicts": ["no", "007"]}, {"budget": {"c": 1.5, "d": 2}, "at_most": 3}]
    ruled = runner.sweep(**grid, rules=rules)
    typed = [f"{key}={value}".replace("'", "") for key, value in grid.items()]
    for spelling in ("r.yaml", "[{conflicts:[no,007]},{budget:{c:1.5,d:2},at_most:3}]"):
        assert main([*typed, f"rules={spelling}"]) == 0
    assert len(runner.load("out")) == 2
    others = runner.sweep(**grid, rules=rules[:1]), runner.sweep(**grid)
    ids = [run for table in (ruled, *others) for run in table["run_id"].to_pylist()]
    assert len(set(ids)) == 5  # Without rules, rule_walk is skipped.
    assert ruled["objective"].to_pylist() == [4, 4]
    capsys.readouterr()
    assert main(["verify", "out"]) == 0 and "5 re-scored, 5 replayed" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["sum", "min"])
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "cosine"])
def test_points_are_as_far_apart_as_scipy_has_them(objective, metric):
    from scipy.spatial.distance import pdist

    points, measure = np.random.default_rng(1).normal(size=(9, 3)), {"sum": sum, "min": min}
    worth = [
        measure[objective](pdist(points[list(s)], metric))
        for s in itertools.combinations(range(9), 4)
    ]
    problem, data = (
        {"name": "max_diversity", "objective": objective},
        {"points": points, "metric": metric},
    )
    for algorithm in (None, "swap_tabu", "ts"):
        found = solve(problem, data, size=4, budget=1500, algorithm=algorithm)
        assert found.objective == pytest.approx(max(worth))


def test_haversine_is_in_kilometres():
    places = pd.DataFrame([[0, 90], [10, 0], [10, 1]], ["pole", "equator", "near"], ["lon", "lat"])
    found = solve("max_diversity", {"points": places, "metric": "haversine"}, size=2)
    assert found.solution == ["pole", "equator"] and found.objective == pytest.approx(10_007.56)


@pytest.mark.parametrize("seed", range(3))
def test_coverage_is_never_below_greedy(seed):
    rng = np.random.default_rng(seed)
    matrix, values, costs = rng.random((150, 60)) < 0.05, rng.random(150), rng.integers(1, 9, 60)
    for keys, prices, room in (
        ({"size": 8}, np.ones(60), 8),
        ({"rules": {"budget": costs, "at_most": 25}}, costs, 25),
    ):
        left = values.copy()
        while (gains := left @ matrix * (prices <= room)).any():
            best = (gains / prices).argmax()
            left[matrix[:, best]], room = 0, room - prices[best]
        found = solve("max_coverage", {"sets": matrix, "values": values}, budget=40, **keys)
        assert found.objective >= values.sum() - left.sum() - 1e-9


@pytest.mark.parametrize(
    ("problem", "data", "cause"),
    [
        ("max_coverage", {"sets": [{"a"}, {"b"}], "values": {"a": 1}}, "none for the element 'b'"),
        ("max_coverage", {"sets": [{1}], "costs": [1]}, "A budget is a rule"),
        ("max_coverage", {"sets": np.eye(3)[:2], "values": [1, 2, 3]}, "has 2 rows"),
        ("max_diversity", np.ones((4, 2)), "no square"),
        ("max_diversity", [[0, 1], [2, 0]], r"\[0, 1\] and \[1, 0\] are 1 and 2"),
        ("max_diversity", {"points": [[1, 2], [3, math.nan]]}, "row 1 has a gap"),
        ("max_diversity", {"points": [[1]], "metric": "cosin"}, "Did you mean 'cosine'"),
        ("facility_location", {"points": pd.DataFrame({"x": [1], "demand": 2})}, "no coordinate"),
        ("binary_program", {"c": [1]}, "the `costs` to minimise"),
        ("binary_program", {"costs": [1], "matrix": [[1, 2]], "at_most": 1}, "has 2 columns"),
        ("binary_program", {"costs": [1], "matrix": [[1]], "at_most": [1, 2]}, "one for each row"),
    ],
)
def test_wrong_data_is_refused_with_the_cause(problem, data, cause):
    with pytest.raises(runner.InputError, match=cause):
        solve(problem, data)


@pytest.mark.slow
def test_a_knapsack_takes_budgets_as_further_knapsacks():
    profits, weights, amounts = np.random.default_rng(0).integers(1, 50, (3, 14))
    items = {"profits": profits / 10, "weights": weights, "capacity": 150}
    rules = {"budget": amounts / 4, "at_most": 30}
    found = solve("knapsack", items, rules=rules, budget=3000)
    assert found.algorithm == "knapsack_tabu" and found.rules[0].slack >= 0
    assert found.objective == solve("knapsack", items, rules=rules, budget=2**14).bound


def test_a_specialist_says_that_it_cannot_keep_rules():
    with pytest.raises(runner.InputError, match="it cannot keep to rules"):
        solve("max_cut", [(0, 1), (1, 2)], rules={"needs": {0: 1}}, algorithm="qubo_tabu")


def test_each_rules_option_adds_to_the_others(capsys):
    rules = ["--rules", "{needs: {1: 2}}", "--rules", "{conflicts: [3, 4]}"]
    assert main(["solve", "qubo", "random_qubo:n5", *rules, "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["rules"]) == 2


def test_the_guide_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(runner.__file__).parents[1] / "docs/rules.md").read_text()
    sheet, program = re.findall(r"(?s)```(?:csv|python)\n(.*?)```", page)
    Path("projects.csv").write_text(sheet)
    exec(program, {})
    assert len(program.splitlines()) < 20
