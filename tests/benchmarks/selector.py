"""`SubsetSelector` against other feature selectors, at the same number of model fits.

python -m tests.benchmarks.selector [--uci FOLDER] [--seeds 8]
python -m tests.benchmarks.selector --workers

A sequential selector decides itself how many fits it makes, so ours gets that many, rival by rival.
Ours and the genetic search run once, to the largest budget, and are read off at each smaller one.
All may return fewer features than the limit, and each is credited with the best allowed subset
that it has scored, even where it would return a worse one.
"""

import argparse
import os
import random
import time
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from sklearn import datasets
from sklearn.base import clone, is_classifier
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.linear_model import Ridge
from sklearn.model_selection import check_cv, train_test_split
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

from runner import SubsetSelector

_FOLDS = 3
_POPULATION = 20
_SECONDS = 0.02


def tables(uci):
    """Each with its estimator and the most features. These were fixed before the first run."""
    tree = DecisionTreeClassifier(max_depth=6, random_state=0)
    yield "breast cancer", datasets.load_breast_cancer(return_X_y=True), GaussianNB(), 5
    yield "diabetes", datasets.load_diabetes(return_X_y=True), Ridge(), 5
    yield "wine", _csv(uci / "wine.csv"), GaussianNB(), 4
    yield "sonar", _csv(uci / "sonar.csv"), LinearDiscriminantAnalysis(), 5
    clusters = datasets.make_classification(
        400, 24, n_informative=5, n_redundant=4, n_clusters_per_class=4, random_state=0
    )
    yield "clusters", clusters, KNeighborsClassifier(), 5
    yield (
        "friedman",
        datasets.make_friedman1(400, 20, noise=1, random_state=0),
        KNeighborsRegressor(),
        5,
    )
    X = np.random.default_rng(0).normal(size=(400, 20))
    yield "products", (X, X[:, 3] * X[:, 11] + 0.5 * X[:, 7] * X[:, 16] > 0), tree, 4


def _csv(path):
    cells = np.loadtxt(path, str, delimiter=",")
    return cells[:, :-1].astype(float), np.unique(cells[:, -1], return_inverse=True)[1]


class Spent(BaseException):
    pass


class Meter:
    """A scorer that sees every fit of every selector, and tells the columns by their values."""

    def __init__(self, X, folds, most_subsets=np.inf):
        self._columns = {column.tobytes(): index for index, column in enumerate(X[folds[0][1]].T)}
        assert len(self._columns) == X.shape[1]
        self._most_subsets, self.subsets, self.scores = most_subsets, [], []

    def __deepcopy__(self, _):
        return self

    def __call__(self, model, X, y):
        if len(self.scores) % _FOLDS == 0:
            if len(self.subsets) == self._most_subsets:
                raise Spent
            self.subsets.append(sorted(self._columns[column.tobytes()] for column in X.T))
        self.scores.append(model.score(X, y))
        return self.scores[-1]

    def best(self, most_features, budget):
        means = np.reshape(self.scores, (-1, _FOLDS)).mean(axis=1).round(9)
        seen = zip(means[:budget], self.subsets, strict=False)
        allowed = [pair for pair in seen if len(pair[1]) <= most_features]
        return max(allowed, key=lambda pair: (pair[0], -len(pair[1])))


def contest(X, y, model, most, seed):
    """For each rival: its fits, and the cross-validated and held-out scores of it and of ours."""
    from mlxtend.feature_selection import SequentialFeatureSelector as Mlxtend
    from sklearn_genetic import GAFeatureSelectionCV

    classes = y if is_classifier(model) else None
    X, X_out, y, y_out = train_test_split(X, y, test_size=0.3, random_state=seed, stratify=classes)
    scaler = StandardScaler().fit(X)
    X, X_out = scaler.transform(X), scaler.transform(X_out)
    splitter = check_cv(_FOLDS, y, classifier=is_classifier(model))
    folds = list(splitter.split(X, y))

    def metered(kind, most_subsets=np.inf, **parameters):
        meter = Meter(X, folds, most_subsets)
        with suppress(Spent):
            kind(clone(model), scoring=meter, cv=splitter, **parameters).fit(X, y)
        return meter

    def scores(meter, budget):
        score, columns = meter.best(most, budget)
        return score, clone(model).fit(X[:, columns], y).score(X_out[:, columns], y_out)

    rivals = {
        "scikit-learn": metered(SequentialFeatureSelector, n_features_to_select=most),
        "mlxtend": metered(Mlxtend, k_features=(1, most), floating=True),
    }
    budget = max(len(meter.subsets) for meter in rivals.values())
    random.seed(seed)
    np.random.seed(seed)
    rivals["genetic"] = metered(
        GAFeatureSelectionCV,
        budget,
        max_features=most,
        population_size=_POPULATION,
        generations=1000,
        verbose=False,
    )
    ours = metered(SubsetSelector, max_size=most, budget=budget, random_state=seed)
    return {
        name: (len(its.scores), *scores(ours, len(its.subsets)), *scores(its, len(its.subsets)))
        for name, its in rivals.items()
    }


def compare(uci, seeds):
    titles = (
        "table",
        "rival",
        "fits",
        "ours",
        "theirs",
        "won, tied, lost",
        "held out: ours",
        "theirs",
    )
    print(f"| {' | '.join(titles)} |\n" + "| --- " * len(titles) + "|")
    verdicts = []
    for name, (X, y), model, most in tables(uci):
        contests = [contest(X, y, model, most, seed) for seed in seeds]
        is_behind = False
        for rival in contests[0]:
            results = np.array([each[rival] for each in contests])
            fits, ours, ours_out, theirs, theirs_out = results.mean(axis=0)
            signs = np.sign(results[:, 1] - results[:, 3])
            record = ", ".join(str(np.count_nonzero(signs == sign)) for sign in (1, 0, -1))
            mark = "**" if ours < theirs - 1e-9 else ""
            is_behind |= bool(mark)
            print(
                f"| {name} | {rival} | {fits:.0f} | {ours:.4f} | {mark}{theirs:.4f}{mark} "
                f"| {record} | {ours_out:.3f} | {theirs_out:.3f} |",
                flush=True,
            )
        verdicts.append(not is_behind)
    print(f"\nAt least as good as every rival on {sum(verdicts)} of {len(verdicts)} tables.")


def time_workers(budget):
    """The workers' start is included."""
    X, y = datasets.make_regression(100, 60, noise=10, random_state=0)

    def slow_score(model, X, y):
        end = time.process_time() + _SECONDS
        while time.process_time() < end:
            pass
        return model.score(X, y)

    one_fold = [(np.arange(70), np.arange(70, 100))]
    seconds, answers = [], set()
    for n_jobs in (1, 2):
        selector = SubsetSelector(
            Ridge(), scoring=slow_score, cv=one_fold, budget=budget, n_jobs=n_jobs, random_state=0
        )
        began = time.perf_counter()
        answers.add(selector.fit(X, y).support_.tobytes())
        seconds.append(time.perf_counter() - began)
        print(f"n_jobs={n_jobs}: {selector.n_evaluations_} subsets in {seconds[-1]:.1f} s")
    assert len(answers) == 1
    print(f"Speed-up: {seconds[0] / seconds[1]:.2f} (target 1.7)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    instances = Path(os.environ.get("RUNNER_INSTANCES", "instances").split(os.pathsep)[0])
    parser.add_argument("--uci", type=Path, default=instances.parent / "formats" / "uci")
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--workers", action="store_true", help="time one worker against two")
    parser.add_argument("--budget", type=int, default=2000, help="for --workers")
    options = parser.parse_args()
    if options.workers:
        return time_workers(options.budget)
    if not all((options.uci / name).is_file() for name in ("wine.csv", "sonar.csv")):
        parser.error("--uci must name a folder with UCI's wine.csv and sonar.csv, label last.")
    warnings.simplefilter("ignore")
    compare(options.uci, range(options.seeds))


if __name__ == "__main__":
    main()
