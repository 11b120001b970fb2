from dataclasses import replace

import numpy as np
import pytest
from sklearn.datasets import load_wine
from sklearn.impute import SimpleImputer
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, OneHotEncoder

from problems.data.from_python.tables import table_from
from problems.errors import InputError
from problems.feature_selection import FeatureSelection
from problems.instance_selection import InstanceSelection
from problems.learning import scaled_table as examples
from problems.sources.generators.noisy_classes import noisy_classes
from runner import solve
from tests.problems.kernel_walk import assert_kernel_follows_oracle

BOTH = pytest.mark.parametrize("problem_class", [FeatureSelection, InstanceSelection])


def coarse_table(rows=50):
    """Full of ties, with text, empty cells and a constant column."""
    random = np.random.default_rng(0)
    choices = {"a": [0, 1, 2], "b": [0.5, 7.0, None], "c": ["x", "y", "z", None], "d": [4]}
    columns = {name: random.choice(values, rows).tolist() for name, values in choices.items()}
    return table_from(columns | {"class": random.choice(["p", "q", "r"], rows).tolist()})


def scikit_learn_accuracies(problem, x, y, columns, kept):
    """Leave-one-out on the training rows, and on the held-out ones."""
    training, held_out = problem.examples.training.numbers, problem.examples.held_out.numbers
    prepare = make_pipeline(SimpleImputer(strategy="median"), MinMaxScaler(clip=True))
    scaled = np.rint(1000 * prepare.fit(x[training]).transform(x))[:, columns]
    model = KNeighborsClassifier(1).fit(scaled[kept], y[kept])
    two = np.array(kept)[model.kneighbors(scaled[training], 2, return_distance=False)]
    other = np.where(two[:, 0] == training, two[:, 1], two[:, 0])
    return np.mean(y[other] == y[training]), model.score(scaled[held_out], y[held_out])


@BOTH
@pytest.mark.parametrize("seed", range(4))
def test_accuracies_are_scikit_learns(problem_class, seed):
    random = np.random.default_rng(seed)
    x, y = load_wine(return_X_y=True)
    # The jitter keeps values off the halves, where two ways to scale may round apart.
    x = np.where(random.random(x.shape) < 0.05, np.nan, x + random.normal(0, 1e-3, x.shape))
    problem = problem_class(table_from((x, y)), split_seed=seed, error_cost=3)
    subset = random.random(problem.n) < 0.6
    details, training = problem.details(subset), problem.examples.training.numbers
    if problem_class is FeatureSelection:
        used = list(map(int, details["selected"])), training
    else:
        used = slice(None), details["selected"]
    inside, outside = scikit_learn_accuracies(problem, x, y, *used)
    with_all = scikit_learn_accuracies(problem, x, y, slice(None), training)[1]
    assert details["training_accuracy"] == pytest.approx(inside, abs=1e-6)
    assert details["held_out_accuracy"] == pytest.approx(outside, abs=1e-6)
    assert details["held_out_accuracy_with_all"] == pytest.approx(with_all, abs=1e-6)
    assert problem.utility(subset) == 3 * round((1 - inside) * len(training)) + subset.sum()


def test_text_columns_act_as_one_hot_ones():
    random = np.random.default_rng(1)
    words, y = random.choice(list("abcde"), 80), random.integers(2, size=80)
    numbers = np.append([0, 1], random.random((80 * 3) - 2)).reshape(80, 3)
    table = {"word": words, **dict(enumerate(numbers.T)), "class": y}
    problem = FeatureSelection(table_from(table), holdout=0)
    hot = OneHotEncoder(sparse_output=False).fit_transform(words[:, None]) / 2**0.5
    x = np.hstack([hot, MinMaxScaler().fit_transform(numbers)])
    expected = np.mean(KNeighborsClassifier(1).fit(x, y).predict(None) == y)
    assert problem.details(np.ones(4, bool))["training_accuracy"] == pytest.approx(expected)


@BOTH
@pytest.mark.parametrize("rows", [4, 50])
def test_kernel_breaks_ties_as_the_oracle_does(problem_class, rows):
    assert_kernel_follows_oracle(problem_class(coarse_table(rows)), steps=20)


def test_distances_of_very_wide_tables_do_not_overflow():
    table = table_from((np.repeat([[0], [0], [1]], 2200, axis=1), [0, 0, 1]))
    problem, everything = FeatureSelection(table, holdout=0, error_cost=1), np.ones(2200, bool)
    kernel = problem.kernel(False)
    kernel.load(everything)
    assert kernel.utility(everything) == problem.utility(everything) == 2200 + 1


@BOTH
def test_held_out_values_cannot_reach_the_search(problem_class):
    table = coarse_table()
    before = problem_class(table)
    is_held_out = np.isin(np.arange(table.row_count), before.examples.held_out.numbers)
    wild = (replace(c, values=np.where(is_held_out, 99, c.values)) for c in table.columns[:-1])
    after = problem_class(replace(table, columns=(*wild, table.columns[-1])))
    assert (after.examples.training.features == before.examples.training.features).all()
    assert (after.examples.held_out.features != before.examples.held_out.features).any()


def test_split_is_stratified_and_follows_its_seed():
    table = noisy_classes(rows=60).data
    one, other = (FeatureSelection(table, split_seed=seed).examples for seed in (0, 1))
    assert np.bincount(one.held_out.classes).tolist() == [6, 6, 6]
    assert sorted([*one.training.numbers, *one.held_out.numbers]) == list(range(1, 61))
    assert set(one.held_out.numbers) != set(other.held_out.numbers)


@pytest.mark.parametrize(
    ("names", "parameters", "label", "elements"),
    [
        ("a b c", {}, "c", "a b"),
        ("Class b c", {}, "Class", "b c"),
        ("a b c", {"label": "B"}, "b", "a c"),
        ("a b c", {"label": 1}, "a", "b c"),
        ("a b c", {"ignore": ["c"]}, "b", "a"),
    ],
)
def test_label_and_elements(names, parameters, label, elements):
    table = table_from({name: [0, 1, 0, 1] for name in names.split()})
    problem = FeatureSelection(table, **parameters)
    assert (problem.examples.label, problem.labels) == (label, elements.split())


def test_rows_without_a_label_are_no_elements():
    table = table_from({"x": [1, 2, 3, 4, 5], "class": ["a", None, "b", "a", "b"]})
    problem = InstanceSelection(table, holdout=0)
    details = problem.details(np.array([True, True, False, False]))
    assert problem.labels == [0, 2, 3, 4]
    assert (details["selected"], details["unlabelled_rows"]) == ([0, 2], 1)
    assert "held_out_accuracy" not in details


@BOTH
def test_empty_subset_is_worse_than_one_that_is_always_wrong(problem_class):
    problem = problem_class(table_from({"x": [1, 2], "class": ["a", "b"]}))
    empty, full = np.zeros(problem.n, bool), np.ones(problem.n, bool)
    assert problem.details(full)["training_accuracy"] == 0
    assert problem.utility(full) < problem.utility(empty) and not problem.feasible(empty)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"label": "clas"}, "Did you mean 'class'"),
        ({"label": "noise1"}, "is no class label"),
        ({"ignore": [99]}, "Unknown column '99'"),
        ({"holdout": 1}, "holdout must be"),
        ({"error_cost": 0}, "error_cost must be"),
        ({"holdout": 0}, "60 training rows are over the limit"),
    ],
)
def test_bad_parameters_name_the_cure(monkeypatch, parameters, message):
    monkeypatch.setattr(examples, "MOST_TRAINING_ROWS", 50)
    with pytest.raises(InputError, match=message):
        FeatureSelection(noisy_classes(rows=60).data, **parameters)


def test_solve_names_the_telling_column(tmp_path):
    rows = (f"{'yes' if i % 2 else 'no'},{i * 7 % 5},{i % 2 * 9 + i % 3}" for i in range(40))
    (file := tmp_path / "plants.csv").write_text("\n".join(["ripe,dice,shade", *rows]))
    found = solve("feature_selection", file, budget=200, overrides=["problem.label=ripe"])
    assert (found.solution, found.details["held_out_accuracy"]) == (["shade"], 1)
