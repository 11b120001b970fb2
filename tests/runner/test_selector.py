import pickle
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from scipy import sparse
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.datasets import load_iris, make_regression
from sklearn.dummy import DummyClassifier
from sklearn.exceptions import FitFailedWarning
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.metrics import make_scorer, mean_squared_error
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, cross_val_score
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder
from sklearn.tree import DecisionTreeClassifier, ExtraTreeRegressor
from sklearn.utils.estimator_checks import check_estimator

from problems.learning.cross_validation import score_of, utility_of
from runner import SubsetSelector

ROOT = Path(__file__).parents[2]
X, Y = make_regression(60, 5, n_informative=2, noise=20, random_state=0)
GROUPS = np.arange(60) % 6
WEIGHTS = np.random.default_rng(0).random(60)


def chosen(selector):
    return tuple(selector.get_support(indices=True))


class Fussy(RegressorMixin, BaseEstimator):
    """Raises `error` when it is given the column that starts with `hated`."""

    def __init__(self, hated=None, error=ZeroDivisionError):
        self.hated, self.error = hated, error

    def fit(self, X, y):
        if self.hated is None or np.isin(X, self.hated).any():
            raise self.error("not that one")
        self.model_ = LinearRegression().fit(X, y)
        return self

    def predict(self, X):
        return self.model_.predict(X)


@pytest.mark.slow
def test_it_passes_the_checks_of_scikit_learn():
    check_estimator(SubsetSelector(GaussianNB(), cv=2, budget=2), on_skip=None)


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [Ridge(), DecisionTreeClassifier()])
def test_it_passes_them_with_sparse_input_and_gaps(estimator):
    check_estimator(SubsetSelector(estimator, cv=2, budget=3), on_skip=None)


@pytest.mark.parametrize(
    ("limits", "sizes"),
    [
        ({}, range(1, 6)),
        ({"size": 3}, [3]),
        ({"max_size": 2}, [1, 2]),
        ({"min_size": 4, "time": 600}, [4, 5]),
        ({"exclude": [1, 3], "min_size": 2}, [2, 3]),
    ],
)
def test_a_small_table_gets_the_answer_of_brute_force(limits, sizes):
    scoring = "neg_mean_squared_error"
    scores = {
        columns: cross_val_score(Ridge(), X[:, columns], Y, cv=2, scoring=scoring).mean()
        for size in sizes
        for columns in combinations(range(5), size)
        if not set(columns) & set(limits.get("exclude", ()))
    }
    selector = SubsetSelector(Ridge(), scoring=scoring, cv=2, **limits).fit(X, Y)
    assert chosen(selector) == max(scores, key=scores.get)
    assert selector.score_ == pytest.approx(max(scores.values()), rel=1e-9)
    assert (selector.n_evaluations_, selector.exhaustive_) == (len(scores), True)


def test_a_time_ends_the_search_and_lifts_the_default_budget():
    assert SubsetSelector(Ridge(), cv=2, time=1e-9).fit(X, Y).n_evaluations_ == 1


def test_a_tie_goes_to_the_fewest_features_but_never_to_none():
    selector = SubsetSelector(DummyClassifier(), cv=2, random_state=0).fit(X, Y > 0)
    assert selector.support_.sum() == 1


def test_size_decides_ties_only_at_any_scale():
    scores = [-1e12, -1.000000001, -1.0, -1e-30, 0.0, 1e-30, 0.5, 0.9999999999, 1.0, 1e12]
    pairs = [(score, size) for score in reversed(scores) for size in (1, 2, 100_000)]
    utilities = [utility_of(*pair) for pair in pairs]
    assert utilities == sorted(set(utilities))
    for utility, (score, size) in zip(utilities, pairs, strict=True):
        assert score_of(utility, size) == score


def test_every_subset_meets_the_same_folds_within_the_budget():
    seen = []

    def scoring(model, X, y):
        seen.append(tuple(y))
        return model.score(X, y)

    cv = KFold(2, shuffle=True)
    selector = SubsetSelector(Ridge(), scoring=scoring, cv=cv, budget=7).fit(X, Y)
    assert (len(seen), len(set(seen))) == (14, 2)
    assert (selector.n_evaluations_, selector.n_splits_, selector.exhaustive_) == (7, 2, False)


def test_groups_and_weights_reach_the_folds_and_the_fits():
    given = {"groups": GROUPS, "cv": GroupKFold(3), "params": {"sample_weight": WEIGHTS}}
    selector = SubsetSelector(Ridge(), cv=GroupKFold(3), budget=4)
    selector.fit(X, Y, groups=GROUPS, sample_weight=WEIGHTS)
    expected = cross_val_score(Ridge(), selector.transform(X), Y, **given).mean()
    assert selector.score_ == pytest.approx(expected, rel=1e-9)


def test_metadata_is_routed_through_a_pipeline():
    metadata = {"groups": GROUPS, "sample_weight": WEIGHTS}
    with sklearn.config_context(enable_metadata_routing=True):
        model = Ridge().set_fit_request(sample_weight=True)
        scoring = make_scorer(mean_squared_error, greater_is_better=False)
        given = {"scoring": scoring.set_score_request(sample_weight=True), "cv": GroupKFold(3)}
        selector = SubsetSelector(model, budget=4, **given)
        make_pipeline(selector, model).fit(X, Y, **metadata)
        expected = cross_val_score(model, selector.transform(X), Y, params=metadata, **given)
    assert selector.score_ == pytest.approx(expected.mean(), rel=1e-9)


def test_sparse_input_stays_sparse_and_gives_the_dense_answer():
    selector = SubsetSelector(LinearRegression(), cv=2, size=2)
    dense = chosen(clone(selector).fit(X, Y))
    assert sparse.issparse(selector.fit_transform(sparse.coo_matrix(X), Y))
    assert chosen(selector) == dense


def test_gaps_pass_where_the_estimator_takes_them():
    gappy = np.where(np.eye(60, 5), np.nan, X)
    for model in (ExtraTreeRegressor(), make_pipeline(SimpleImputer(), Ridge())):
        kept = SubsetSelector(model, cv=2, size=2, budget=2).fit_transform(gappy, Y)
        assert np.isnan(kept).sum() == 2
    with pytest.raises(ValueError, match="NaN"):
        SubsetSelector(Ridge()).fit(gappy, Y)


def test_a_frame_keeps_its_names_and_its_text():
    frame = pd.DataFrame({"a": list("xyz") * 8, "b": list("pq") * 12, "c": list("uuvv") * 6})
    model = make_pipeline(OneHotEncoder(), DecisionTreeClassifier())
    selector = SubsetSelector(model, cv=2, include=["c"]).set_output(transform="pandas")
    assert list(selector.fit_transform(frame, frame["b"] == "p")) == ["b", "c"]
    assert list(pickle.loads(pickle.dumps(selector)).get_feature_names_out()) == ["b", "c"]


@pytest.mark.parametrize("pick", [lambda x: x.filter(like="keep"), lambda x: x[:, :1]])
def test_a_frame_of_numbers_serves_names_and_positions(pick):
    frame = pd.DataFrame({"keep": Y, "other": X[:, 0]})
    model = make_pipeline(FunctionTransformer(pick), LinearRegression())
    mask = pd.Series({"other": 0, "keep": 1})
    selector = SubsetSelector(model, cv=2, include=mask, error_score="raise").fit(frame, Y)
    assert (list(selector.get_feature_names_out()), selector.score_) == (["keep"], 1)


def test_a_grid_search_tunes_the_size():
    pipeline = make_pipeline(SubsetSelector(Ridge(), cv=2), Ridge())
    grid = GridSearchCV(pipeline, {"subsetselector__size": [1, 2]}, cv=2).fit(X, Y)
    assert grid.best_estimator_[0].support_.sum() == 2


def test_a_failing_fit_is_passed_over_or_raised():
    selector = SubsetSelector(Fussy(X[:, 0]), cv=2, size=2)
    with pytest.warns(FitFailedWarning, match="4 of 10 .*not that one"):
        assert 0 not in chosen(selector.fit(X, Y))
    with pytest.raises(ZeroDivisionError):
        selector.set_params(error_score="raise").fit(X, Y)
    with pytest.raises(ZeroDivisionError, match="all failed"):
        SubsetSelector(Fussy(), budget=3).fit(X, Y)


def test_an_interrupt_is_not_swallowed():
    with pytest.raises(KeyboardInterrupt):
        SubsetSelector(Fussy(error=KeyboardInterrupt)).fit(X, Y)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"size": 0}, "size must be"),
        ({"size": 0.5}, "size must be"),
        ({"size": 6}, "X has 5"),
        ({"size": 3, "max_size": 2}, "max_size"),
        ({"budget": 0}, "budget must be"),
        ({"include": ["age"]}, "no such column"),
        ({"scoring": ["r2"]}, "one name"),
        ({"scoring": "r3"}, "r3"),
        ({"error_score": 0}, "error_score"),
        ({"cv": iter(())}, "no folds"),
    ],
)
def test_bad_parameters_are_named(parameters, message):
    with pytest.raises(ValueError, match=message):
        SubsetSelector(Ridge(), **parameters).fit(X, Y)


@pytest.mark.parametrize("n_jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_one_seed_gives_one_answer_though_the_estimator_is_random(n_jobs):
    selector = SubsetSelector(ExtraTreeRegressor(), cv=2, budget=12, random_state=3)
    first, second = clone(selector).fit(X, Y), selector.set_params(n_jobs=n_jobs).fit(X, Y)
    assert (chosen(first), first.score_) == (chosen(second), second.score_)
    assert selector.estimator.random_state is None


def test_classes_get_stratified_folds():
    flowers, kinds = load_iris(return_X_y=True)
    selector = SubsetSelector(GaussianNB(), cv=3, size=1).fit(flowers, kinds)
    expected = cross_val_score(GaussianNB(), flowers[:, [3]], kinds, cv=3).mean()
    assert (chosen(selector), selector.score_) == ((3,), pytest.approx(expected))


def test_the_manuals_example_selects_useful_features():
    page = (ROOT / "docs" / "choosing.md").read_text().partition("## Selecting features")[2]
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)
    assert 1 <= len(names["selector"].get_feature_names_out()) <= 4
    assert names["model"].score(names["X_test"], names["y_test"]) > 0.85


def test_the_front_door_opens_without_scikit_learn():
    script = """
import sys
sys.modules["sklearn"] = None
import runner
from runner import *
assert "solve" in dir(runner)
runner.SubsetSelector
"""
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert ended.stderr.splitlines()[-1].endswith("pip install 'compset-runner[sklearn]'")


def test_a_mask_follows_the_columns_even_if_their_labels_are_numbers():
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(40, 3)), columns=[2, 0, 1])
    for mask in (pd.Series({0: False, 1: False, 2: True}), X.std() == X[2].std()):
        selector = SubsetSelector(Ridge(), size=1, include=mask).fit(X, X[0])
        assert X.columns[selector.support_].tolist() == [2]
