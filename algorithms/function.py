"""An algorithm that is nothing but a Python function."""

import copy
import inspect
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms.algorithm import Algorithm
from algorithms.own_copy import own_copy
from algorithms.run import Run
from algorithms.run.called_kernel import CalledKernel
from problems.errors import InputError
from problems.problem import Problem, Subset


class RunOver(BaseException):
    """Ends the function. It is no `Exception`, so that a handler for errors lets it through."""


class FunctionRun:
    """The run as an algorithm's function sees it. docs/functions.md lists its parts."""

    __slots__ = ("_read_data", "_run", "_start", "rng")

    def __init__(self, run: Run, read_data: Callable[[], Any] = lambda: None) -> None:
        self._run, self._read_data = run, read_data
        run.choose_start()
        self._start = run.subset.copy()
        self.rng = np.random.default_rng(run.random.word() % 2**64)

    @property
    def n(self) -> int:
        return len(self._start)

    @property
    def data(self) -> Any:
        """The run's own copy of the instance. Whoever reads it is compared by time."""
        return self._read_data()

    @property
    def min_size(self) -> int:
        return self._run.min_size()

    @property
    def max_size(self) -> int:
        return self._run.max_size()

    @property
    def start(self) -> Subset:
        """The subset at which the other algorithms begin with this seed."""
        return self._start.copy()

    @property
    def budget(self) -> int:
        return int(self._run.ledger.state.budget)

    @property
    def evaluations(self) -> int:
        return int(self._run.ledger.state.evaluations)

    @property
    def best(self) -> Subset | None:
        return self._run.ledger.best.subset.copy() if self.evaluations else None

    @property
    def best_utility(self) -> Any:
        return self._run.best_utility() if self.evaluations else math.inf

    def score(self, subset: ArrayLike) -> Any:
        """U of the subset, for one evaluation."""
        return self._score(self._as_booleans(subset, "score", 1))

    def score_many(self, population: ArrayLike) -> NDArray[Any]:
        """U of each row, for one evaluation each."""
        subsets = self._as_booleans(population, "score_many", 2)
        self._run.lookahead.subsets(self._run, subsets)
        return np.array([self._score(subset) for subset in subsets])

    def _score(self, subset: Subset) -> Any:
        run = self._run
        ledger, current = run.ledger, run.subset
        if ledger.over():
            raise RunOver
        if run.is_bounded() and not run.allows_size(int(np.count_nonzero(subset))):
            ledger.spend(1)
            return math.inf
        current[:] = subset
        if isinstance(run.kernel, CalledKernel):
            utility = run.kernel.score(current)
        else:
            run.kernel.load(current)
            utility = run.kernel.utility(current)
        ledger.state.evaluations += 1
        ledger.best.note_jump()
        ledger.record(run.kernel, current, -1, utility)
        return utility

    def _as_booleans(self, given: ArrayLike, method: str, dimensions: int) -> Subset:
        try:
            array = np.asarray(given)
        except ValueError:
            raise self._refusal(method, "rows of different lengths") from None
        if dimensions == 2 and array.shape == (0,):
            array = array.reshape(0, self.n)
        if array.dtype.kind not in "biuf":
            raise self._refusal(method, f"this {type(given).__name__}")
        if array.ndim != dimensions or array.shape[-1] != len(self._start):
            raise self._refusal(method, f"an array of shape {array.shape}")
        if array.dtype.kind == "b":
            return array
        booleans: Subset = array.astype(np.bool_)
        if np.count_nonzero(wrong := array != booleans):
            raise self._refusal(method, f"the value {array[wrong][0]}")
        return booleans

    def _refusal(self, method: str, what: str) -> InputError:
        rows = "rows of " if method == "score_many" else ""
        return InputError(
            f"run.{method} takes {rows}{self.n} booleans, or zeros and ones, one for each element, "
            f"but got {what}. run.score takes one subset, and run.score_many a list of them."
        )


@dataclass(frozen=True)
class FunctionAlgorithm(Algorithm):
    """Calls `function(run, **parameters)` once for each run."""

    function: Callable[..., object]
    parameters: Mapping[str, Any] = field(default_factory=dict, hash=False)

    starts_at_random: ClassVar[bool] = False
    may_give_up: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "parameters", dict(self.parameters))
        try:
            inspect.signature(self.function).bind(None, **self.parameters)
        except TypeError as error:
            raise InputError(
                f"{self.name} cannot be called as an algorithm: {error}. It must take the run "
                "first, and each further parameter needs a default or a value."
            ) from None

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", repr(self.function))

    def searcher(self, n: int) -> "_Caller":
        return _Caller(self)


def with_data(algorithm: Algorithm, problem: Problem, data: Any) -> Algorithm:
    """For a function, a copy that gets the data which the problem was built from as `run.data`."""
    if isinstance(algorithm, FunctionAlgorithm):
        algorithm = copy.copy(algorithm)
        object.__setattr__(algorithm, "_instance", (data, problem.n))
    return algorithm


class _Caller:
    def __init__(self, algorithm: FunctionAlgorithm) -> None:
        self.algorithm = algorithm
        self.has_read_data = False
        # A default that is a list would otherwise be one list for all runs.
        declared = inspect.signature(algorithm.function).parameters.values()
        self._parameters = {
            each.name: own_copy(each.default)
            for each in list(declared)[1:]
            if each.default is not each.empty and each.kind is not each.POSITIONAL_ONLY
        } | dict(algorithm.parameters)

    def _data(self, n: int) -> Any:
        data, elements = getattr(self.algorithm, "_instance", (None, n))
        if data is None:
            raise InputError("run.data is not there: this problem was built from no instance.")
        if elements != n:
            raise InputError(
                "run.data describes all elements, but under include or exclude a function sees "
                "only the free ones. Drop those keys, or write a Specialist."
            )
        self.has_read_data = True
        return copy.deepcopy(data)

    def search(self, run: Run) -> None:
        self.has_read_data = False
        offered = FunctionRun(run, cache(partial(self._data, len(run.subset))))
        with suppress(RunOver):
            # The function itself might never score the user's start, or any allowed subset.
            if run.is_bounded() or run.has_start():
                offered.score(offered.start)
            self.algorithm.function(offered, **self._parameters)
        if offered.evaluations == 0:
            raise InputError(
                f"{self.algorithm.name} returned without scoring a subset. Its answer is the best "
                "subset that it passes to run.score, and not what it returns."
            )
