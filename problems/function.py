"""A problem that is nothing but a Python function."""

import hashlib
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from itertools import islice
from numbers import Integral, Rational
from typing import Any

import numpy as np

from problems.data.limits import LARGEST_TOTAL
from problems.errors import InputError
from problems.problem import Problem, Subset

MOST_REMEMBERED = 2**20
_KEY_BYTES = 16


class UtilityError(Exception):
    """The user's utility failed. Its own exception, if it raised one, is the cause."""

    best: Any = None
    """From `solve`, the best answer before the failure."""


class Memory(dict[bytes, float]):
    """Utilities by `key_of`. When it is full, it forgets the older half."""

    def keep(self, key: bytes, utility: float) -> None:
        if len(self) >= MOST_REMEMBERED:
            for old in list(islice(self, MOST_REMEMBERED // 2)):
                del self[old]
        self[key] = utility


def key_of(subset: Subset) -> bytes:
    bits = np.packbits(subset).tobytes()
    is_short = len(bits) <= _KEY_BYTES
    return bits if is_short else hashlib.blake2b(bits, digest_size=_KEY_BYTES).digest()


_remembered: ContextVar[tuple[Problem, Memory] | None] = ContextVar("remembered", default=None)


@contextmanager
def remembering(problem: Problem) -> Iterator[None]:
    """In this block and this thread, a function is called once for each subset.

    Each block starts afresh, so no run gains from another's work, and a re-scoring is a real one.
    """
    token = _remembered.set((problem, Memory()))
    try:
        yield
    finally:
        _remembered.reset(token)


def recalled(problem: Problem, utility: Callable[[Subset], float], subset: Subset) -> float:
    """`utility(subset)`, from memory if this problem is being remembered."""
    remembered = _remembered.get()
    if remembered is None or remembered[0] is not problem:
        return utility(subset)
    memory, key = remembered[1], key_of(subset)
    if key not in memory:
        memory.keep(key, utility(subset))
    return memory[key]


class FunctionProblem(Problem):
    """Minimises a function from a boolean array of length n to a number. Infinity is infeasible."""

    penalty_is_strict = True

    function: Callable[[Subset], float]

    def __init__(self, function: Callable[[Subset], float], n: int, maximise: bool = False) -> None:
        if isinstance(n, bool) or not isinstance(n, Integral) or n < 1:
            raise InputError(f"n must be a whole number of at least 1, not {n!r}.")
        self.function = function
        self.n = int(n)
        if maximise:
            self.maximise, self.objective_name = True, "score"

    def utility(self, subset: Subset) -> float:
        return recalled(self, self._called, subset)

    def objective(self, subset: Subset) -> float:
        return self.target(self.utility(subset))

    def feasible(self, subset: Subset) -> bool:
        return math.isfinite(self.utility(subset))

    def target(self, optimum: float) -> float:
        return -optimum if self.maximise else optimum

    def _called(self, subset: Subset) -> float:
        try:
            value = self.function(subset.copy())
        except Exception as error:
            raise self._blame(f"raised {type(error).__name__}: {error}", subset) from error
        try:
            number = math.nan if isinstance(value, str | bytes) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if math.isnan(number):
            raise self._blame(f"returned {value!r}, where a number is needed,", subset)
        if math.isinf(number):  # Of either sign, or a slip would beat every real answer.
            return math.inf
        is_exact = isinstance(value, Rational | Decimal)
        is_huge = is_exact and abs(number) >= LARGEST_TOTAL and value == int(value)
        return self.target(int(value) if is_huge else number)

    def _blame(self, what: str, subset: Subset) -> UtilityError:
        name = getattr(self.function, "__qualname__", repr(self.function))
        if code := getattr(self.function, "__code__", None):
            name += f" ({code.co_filename}, line {code.co_firstlineno})"
        members = subset.nonzero()[0]
        shown = ", ".join(map(str, members[:20])) + (", ..." if len(members) > 20 else "")
        return UtilityError(f"Your utility {name} {what} for the subset [{shown}].")
