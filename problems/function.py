"""A problem that is nothing but a Python function."""

import math
from collections.abc import Callable
from numbers import Integral

from problems.errors import InputError
from problems.problem import Problem, Subset


class UtilityError(Exception):
    """The user's utility failed. Its own exception, if it raised one, is the cause."""


class FunctionProblem(Problem):
    """Minimises a function from a boolean array of length n to a number."""

    function: Callable[[Subset], float]

    def __init__(self, function: Callable[[Subset], float], n: int) -> None:
        if isinstance(n, bool) or not isinstance(n, Integral) or n < 1:
            raise InputError(f"n must be a whole number of at least 1, not {n!r}.")
        self.function = function
        self.n = int(n)

    def utility(self, subset: Subset) -> float:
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
        return number

    def _blame(self, what: str, subset: Subset) -> UtilityError:
        name = getattr(self.function, "__qualname__", repr(self.function))
        if code := getattr(self.function, "__code__", None):
            name += f" ({code.co_filename}, line {code.co_firstlineno})"
        members = subset.nonzero()[0]
        shown = ", ".join(map(str, members[:20])) + (", ..." if len(members) > 20 else "")
        return UtilityError(f"Your utility {name} {what} for the subset [{shown}].")
