"""`runner.SubsetSelector`: the search of `solve`, as a scikit-learn feature selector."""

import math
import warnings
from collections.abc import Mapping
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
from joblib import effective_n_jobs
from sklearn import get_config
from sklearn.base import BaseEstimator, MetaEstimatorMixin, is_classifier
from sklearn.exceptions import FitFailedWarning
from sklearn.feature_selection import SelectorMixin
from sklearn.metrics import check_scoring
from sklearn.model_selection import check_cv
from sklearn.utils import check_random_state, get_tags, indexable
from sklearn.utils.metadata_routing import UNUSED, MetadataRouter, MethodMapping, process_routing
from sklearn.utils.validation import check_is_fitted, validate_data

from problems.data.from_python.series import aligned, is_labelled
from problems.function import UtilityError
from problems.learning.cross_validation import CrossValidation, score_of
from problems.problem import Subset
from runner.interruption import Interruption
from runner.solving.result import SearchResult, solution_of
from runner.solving.slow.search import search_slowly
from runner.solving.tasks import prepare

_SUBSETS_PER_FEATURE, _LEAST_BUDGET, _MOST_BUDGET = 20, 128, 2000


class SubsetSelector(SelectorMixin, MetaEstimatorMixin, BaseEstimator):
    """Selects the features on which an estimator's cross-validated score is highest.

    Every subset is scored on the same folds, and of equal scores the smaller subset wins.

    Parameters
    ----------
    estimator : an unfitted estimator or pipeline.
    scoring, cv : as in `cross_val_score`.
    size, min_size, max_size : select exactly, at least or at most so many features. By default,
        any number from 1.
    include, exclude : features that are always, or never, selected, by name or by position.
    rules : budgets, counts, needs and conflicts, as `solve` takes them. They go by a data frame's
        column names, and otherwise by position.
    budget : how many subsets to score, at one fit for each fold. By default 20 for each feature,
        but from 128 to 2,000.
    time : stop after so many seconds. It lifts the default budget, and the answer then depends on
        the machine's speed.
    n_jobs : how many processes score subsets. It does not change the answer.
    random_state : seeds the search, and an estimator that has no seed of its own.
    error_score : with NaN, a subset whose fit fails is passed over with a warning. With "raise",
        its error is raised.
    verbose : whether to print the progress.

    Attributes
    ----------
    support_ : the mask of the selected features.
    score_ : their mean score over the folds. The search maximised it, so it is optimistic.
    n_evaluations_, n_splits_ : how many subsets were scored, and on how many folds.
    exhaustive_ : whether those were all the allowed subsets.
    n_features_in_, feature_names_in_ : as everywhere in scikit-learn.
    """

    # `groups` is for the splitter, which asks for it itself.
    __metadata_request__fit: ClassVar[dict[str, str]] = {"groups": UNUSED}

    def __init__(
        self,
        estimator: Any,
        *,
        scoring: Any = None,
        cv: Any = 5,
        size: int | None = None,
        min_size: int | None = None,
        max_size: int | None = None,
        include: Any = None,
        exclude: Any = None,
        rules: Any = None,
        budget: int | None = None,
        time: float | None = None,
        n_jobs: int | None = None,
        random_state: Any = None,
        error_score: float | str = math.nan,
        verbose: bool = False,
    ) -> None:
        self.estimator = estimator
        self.scoring = scoring
        self.cv = cv
        self.size = size
        self.min_size = min_size
        self.max_size = max_size
        self.include = include
        self.exclude = exclude
        self.rules = rules
        self.budget = budget
        self.time = time
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.error_score = error_score
        self.verbose = verbose

    def fit(self, X: Any, y: Any = None, groups: Any = None, **params: Any) -> Self:
        """Select. Unless routed, `groups` go to the splitter and `params` to the inner `fit`."""
        self._check_parameters()
        X = self._validated(X, y)
        X, y, groups = indexable(X, y, groups)
        splitting, fitting, scoring = self._routed(groups, params)
        splitter = check_cv(self.cv, y, classifier=is_classifier(self.estimator))
        folds = list(splitter.split(X, y, **splitting))
        if not folds:
            raise ValueError("cv gave no folds. A generator serves one fit only: make it a list.")
        seed = int(check_random_state(self.random_state).randint(2**31 - 1))
        validation = CrossValidation(
            self.estimator, X, y, folds, self.scoring, seed, fitting, scoring
        )
        result = self._search(validation, seed, getattr(X, "columns", None))
        subset, utility, _ = result.incumbents[0]
        if not result.evaluations:
            raise ValueError(" ".join(solution_of(result).notes))
        if utility is None or math.isinf(utility):
            utility = _utility_or_cause(validation, subset, result.evaluations)
        if result.failures:
            advice = "With error_score='raise', that error is raised."
            warnings.warn(f"{result.notes[0]}\n{advice}", FitFailedWarning, stacklevel=2)
        self.support_ = subset
        self.score_ = score_of(utility, int(np.count_nonzero(subset)))
        self.n_evaluations_, self.n_splits_ = result.evaluations, len(folds)
        self.exhaustive_ = result.ending == "exhausted"
        return self

    def get_metadata_routing(self) -> Any:
        parts = {
            "fit": {"estimator": self.estimator},
            "split": {"splitter": self.cv if hasattr(self.cv, "split") else None},
            "score": {"scorer": check_scoring(self.estimator, self.scoring)},
        }
        router = MetadataRouter(owner=type(self).__name__)
        for method, part in parts.items():
            router.add(**part, method_mapping=MethodMapping().add(caller="fit", callee=method))
        return router

    def __sklearn_tags__(self) -> Any:
        tags, inner = super().__sklearn_tags__(), get_tags(self.estimator)
        tags.input_tags.allow_nan = _takes_gaps(self.estimator)
        tags.input_tags.sparse = inner.input_tags.sparse
        tags.target_tags.required = inner.target_tags.required
        return tags

    def _get_support_mask(self) -> Subset:
        check_is_fitted(self, "support_")
        return self.support_

    def _check_parameters(self) -> None:
        if isinstance(self.estimator, type) or not hasattr(self.estimator, "fit"):
            raise TypeError(f"estimator must be an object such as Ridge(), not {self.estimator!r}.")
        if isinstance(self.scoring, list | tuple | set | dict):
            raise ValueError("scoring must be one name or one function, since it ranks subsets.")
        if self.error_score != "raise" and self.error_score == self.error_score:
            raise ValueError(f"error_score must be NaN or 'raise', not {self.error_score!r}.")
        for key in ("size", "min_size", "max_size"):
            value = getattr(self, key)
            if value is not None and not (isinstance(value, Integral) and int(value) >= 1):
                raise ValueError(f"{key} must be a whole number of at least 1, not {value!r}.")

    def _validated(self, X: Any, y: Any) -> Any:
        """X, checked. A data frame stays one, so that the estimator sees its names and types."""
        is_mixed = is_labelled(X) and X.ndim == 2 and any(t.kind == "O" for t in X.dtypes)
        if y is None and get_tags(self).target_tags.required:
            raise ValueError(
                f"{type(self).__name__} requires y to be passed, but the target y is None."
            )
        checked = validate_data(
            self,
            X,
            skip_check_array=is_mixed,
            accept_sparse="csr",
            ensure_all_finite=not get_tags(self).input_tags.allow_nan,
        )
        if self.size is not None and self.size > self.n_features_in_:
            raise ValueError(f"size={self.size}, but X has {self.n_features_in_} feature(s).")
        return X if hasattr(X, "columns") and hasattr(X, "to_numpy") else checked

    def _routed(self, groups: Any, params: dict[str, Any]) -> tuple[Mapping[str, Any], ...]:
        """What the splitter, the estimator and the scorer get."""
        grouping = {} if groups is None else {"groups": groups}
        if not get_config()["enable_metadata_routing"]:
            return grouping, params, {}
        routed = process_routing(self, "fit", **params, **grouping)
        return routed.splitter.split, routed.estimator.fit, routed.scorer.score

    def _search(self, validation: CrossValidation, seed: int, columns: Any) -> SearchResult:
        n = self.n_features_in_
        usual = min(max(_SUBSETS_PER_FEATURE * n, _LEAST_BUDGET), _MOST_BUDGET)

        def show(best: Any) -> None:
            print(f"Subset {best.evaluations}: score {-best.objective:.6g}")

        (task,) = prepare(
            validation.utility,
            n=n,
            budget=usual if self.budget is None and self.time is None else self.budget,
            time=self.time,
            seed=seed,
            size=self.size,
            min_size=self.min_size or (1 if self.size is None else None),
            max_size=self.max_size and min(self.max_size, n),
            **self._named_constraints(columns),
            workers=effective_n_jobs(self.n_jobs),
            on_error="stop" if self.error_score == "raise" else "worst",
            progress=bool(self.verbose) and show,
        )
        # Not through `solve`, which ends quietly on Ctrl-C: a grid search would go on.
        try:
            return search_slowly(task, Interruption())
        except UtilityError as error:
            failure = error.__cause__ or error
        raise failure

    def _named_constraints(self, columns: Any) -> dict[str, Any]:
        fixed = {key: self._positions(key, columns) for key in ("include", "exclude")}
        if self.rules is None or not (names := list(getattr(self, "feature_names_in_", ()))):
            return fixed | {"rules": self.rules}
        named = {
            key: [
                each
                if isinstance(each, bool | np.bool_) or each not in range(len(names))
                else names[each]
                for each in listed
            ]
            for key, listed in fixed.items()
            if listed is not None
        }
        return named | {"rules": self.rules, "labels": names}

    def _positions(self, key: str, columns: Any) -> Any:
        """The columns that `include` or `exclude` lists, by position."""
        if (given := getattr(self, key)) is None:
            return None
        names = list(getattr(self, "feature_names_in_", ()))
        if is_labelled(given) and len(given) and given.isin((0, 1)).all():
            if columns is None and not any(isinstance(label, str) for label in given.index):
                return given  # `prepare` lines it up with the positions.
            given = aligned(key, given, None if columns is None else list(columns)).astype(bool)
        listed = [given] if isinstance(given, str | Integral) else list(given)
        if unknown := [each for each in listed if isinstance(each, str) and each not in names]:
            raise ValueError(f"{key} names {unknown[0]!r}, but X has no such column.")
        return [names.index(each) if isinstance(each, str) else each for each in listed]


def _takes_gaps(estimator: Any) -> bool:
    """A pipeline's tags don't tell that it starts with an imputer, so it is left to decide."""
    return hasattr(estimator, "steps") or get_tags(estimator).input_tags.allow_nan


def _utility_or_cause(validation: CrossValidation, subset: Subset, failures: int) -> float:
    """Score the subset once more, to raise the estimator's own error after all fits failed."""
    try:
        return validation.utility(subset)
    except Exception as error:
        error.add_note(f"SubsetSelector tried {failures:,} subsets, and all failed.")
        raise
