"""A problem stated as a standard problem, and the way back from the one to the other."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from problems.constraints import Constraints
from problems.data.plain_value import plain_value
from problems.errors import InputError
from problems.forms.copies import Copies, copies_under
from problems.forms.form import Form
from problems.kernels.same_utility import same_utility
from problems.problem import Problem, Subset, owner_of, still_holds

_CACHE = "_reductions_cache__"
"""An attribute with this ending is no part of a run's id."""
_ROUNDING = 1e-12
"""The share of an optimum that a sum of floats may have lost."""


@dataclass(frozen=True)
class Reduction:
    """A standard problem whose feasible subsets stand for all those of another problem.

    The other's U must be `offset` plus the standard problem's objective, or minus that objective if
    it is maximised.
    """

    form: Problem
    offset: float = 0
    lift: Callable[[Subset], Subset] | None = None
    """Gives the other problem's subset for one of the form. By default, the first n elements."""
    constraints: Constraints = field(default_factory=Constraints, kw_only=True)
    """Those that a search of the form has to keep, on the form's elements."""
    unit: Fraction = field(default=Fraction(1), kw_only=True)
    """The other's U for 1 of the objective."""
    may_gain: bool = field(default=False, kw_only=True)
    """Whether `lift` can lower the U of a subset that is not optimal."""

    def __post_init__(self) -> None:
        if not isinstance(self.offset, Real) or not (self.lift is None or callable(self.lift)):
            raise InputError("Write Reduction(problem, offset=A_NUMBER, lift=A_FUNCTION).")

    def keeps_elements(self, problem: Problem) -> bool:
        """Whether a subset means the same in the form and in the problem."""
        return self.lift is None and self.form.n == problem.n

    def subset(self, problem: Problem, subset: Subset) -> Subset:
        """The problem's subset for one of the form."""
        lifted = np.asarray(self.lift(subset.copy()) if self.lift else subset[: problem.n])
        if lifted.shape != (problem.n,) or lifted.dtype != np.bool_:
            cure = "give the form that many elements, or a lift that returns such an array"
            raise _fault(problem, f"a subset must become an array of {problem.n} booleans: {cure}")
        return lifted

    def under(self, problem: Problem, constraints: Constraints) -> "Reduction | None":
        """This with the problem's constraints. None if the form's elements cannot express them."""
        if not constraints or self.keeps_elements(problem):
            return replace(self, constraints=constraints)
        copies = Copies(np.arange(problem.n), np.zeros(problem.n, np.bool_), int(self.form.n))
        if self.lift:
            copies = copies_under(partial(self.subset, problem), copies.form_n)
        kept = copies.translated(constraints)
        return None if kept is None else replace(self, constraints=kept)

    def utility(self, problem: Problem, form_utility: float) -> float:
        """The problem's U for a feasible subset that has this U in the form."""
        if self.form is problem:
            return form_utility
        return _plain(self.exact_utility(problem, Fraction(plain_value(form_utility))))

    def exact_utility(self, problem: Problem, form_utility: Fraction) -> Fraction:
        if self.form is problem:
            return form_utility
        at_zero, at_one = (plain_value(self.form.target(objective)) for objective in (0, 1))
        return _decimal(self.offset) + self.unit * (form_utility - at_zero) / abs(at_one - at_zero)

    def bound(self, problem: Problem, form_bound: float | None) -> float | None:
        """The problem's bound on U for one of the form. Infinite if no subset is feasible."""
        counts_alike = isinstance(problem, Form) and problem.objective_counts_violations
        if self.form.is_refuted_by(form_bound) and not (counts_alike and form_bound != math.inf):
            return math.inf
        return None if form_bound is None else self.utility(problem, form_bound)

    def optimum(self, problem: Problem, optimum: float | None) -> float | None:
        """The form's objective at which the problem has this objective."""
        if self.form is problem or optimum is None:
            return optimum
        loss = (_decimal(problem.target(optimum)) - _decimal(self.offset)) / self.unit
        if loss.denominator > 1:
            loss += abs(loss) * Fraction(_ROUNDING)
        return _plain(-loss if self.form.maximise else loss)

    def check(self, problem: Problem, subset: Subset) -> None:
        """Raise `InputError` if the problem and the form disagree about this subset of the form."""
        lifted = self.subset(problem, subset)
        is_feasible, name = self.form.feasible(subset), type(self.form).__name__
        expected = self.utility(problem, self.form.utility(subset))
        if is_feasible and not problem.feasible(lifted):
            cause = f"is feasible in {name}, but not in the problem"
        elif is_feasible and self._differs(found := problem.utility(lifted), expected):
            cause = f"has U = {found}, but {name} and the offset give {expected}"
        elif not is_feasible and self.keeps_elements(problem) and problem.feasible(lifted):
            # A bound that is proved for the form would not hold for such a subset.
            cure = "Define feasible(subset) so that they agree"
            cause = f"is feasible in the problem, but not in {name}. {cure}"
        else:
            return
        raise _fault(problem, f"the subset {np.flatnonzero(lifted).tolist()} {cause}")

    def _differs(self, found: float, expected: float) -> bool:
        return not (same_utility(found, expected) or (self.may_gain and found < expected))


def reductions_of(problem: Problem) -> list[Reduction]:
    """The forms that a problem offers. A subclass with another utility inherits none."""
    if not still_holds(problem, "standard_forms"):
        return []
    if not states_forms(type(problem)):
        return [Reduction(problem)] if isinstance(problem, Form) else []
    if _CACHE not in vars(problem):
        return _offered(problem)
    if vars(problem)[_CACHE] is None:
        vars(problem)[_CACHE] = _offered(problem)
    return list(vars(problem)[_CACHE])


def in_same_elements(problem: Problem) -> Reduction | None:
    """The problem's first form in which a subset means what it does in the problem."""
    return next((each for each in reductions_of(problem) if each.keeps_elements(problem)), None)


def states_forms(kind: type) -> bool:
    """Whether the class has a `standard_forms` of a user's."""
    return owner_of(kind, "standard_forms") not in (Form, Problem)


def remembering_forms(problem: Problem) -> Problem:
    """The problem, or a copy that builds its forms only once. The user may change the original."""
    if states_forms(type(problem)):
        problem = copy.copy(problem)
        vars(problem)[_CACHE] = None
    return problem


def _offered(problem: Problem) -> list[Reduction]:
    if not callable(problem.standard_forms):
        raise _fault(problem, "it must be a method")
    offered = problem.standard_forms()
    listed: Sequence[Any] = offered if isinstance(offered, list | tuple) else [offered]
    reductions = [each if isinstance(each, Reduction) else Reduction(each) for each in listed]
    for form in (reduction.form for reduction in reductions):
        if not isinstance(form, Form) or (
            form is not problem and not still_holds(form, "standard_forms")
        ):
            wanted = "a list of standard problems, such as [SetCover(sets)]"
            what = "a class" if isinstance(form, type) else f"this {type(form).__name__}"
            raise _fault(problem, f"it must give {wanted}, not {what}")
    return reductions


def _fault(problem: Problem, cause: str) -> InputError:
    return InputError(f"{type(problem).__name__}.standard_forms is wrong: {cause}.")


def _decimal(number: float) -> Fraction:
    """The number as it is written, so that 0.3 less 0.1 is 0.2."""
    return Fraction(str(number))


def _plain(number: Fraction) -> float:
    return int(number) if number.denominator == 1 else float(number)
