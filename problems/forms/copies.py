"""Which of a form's elements a problem's elements copy, so that constraints can follow a lift."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.constraints import Constraints
from problems.problem import Subset

_TRIALS = 64


class Copies(NamedTuple):
    sources: NDArray[np.int64]
    """For each of the problem's elements, the form's that alone decides it, or -1."""
    negated: Subset
    """Whether it is a member just when that one is not."""
    form_n: int

    def translated(self, constraints: Constraints) -> Constraints | None:
        """The same constraints on the form's elements. None if they cannot be put that way.

        The start is only a hint where the form has further elements, which it leaves out.
        """
        fixed = np.array([*constraints.include, *constraints.exclude], np.int64)
        is_in = (np.arange(len(fixed)) < len(constraints.include)) != self.negated[fixed]
        include, exclude = ({*self.sources[fixed[side]].tolist()} for side in (is_in, ~is_in))
        if -1 in include | exclude or include & exclude:
            return None
        least, most = constraints.least, constraints.most
        if constraints.limits_size:
            is_one_to_one = np.array_equal(np.sort(self.sources), np.arange(self.form_n))
            if not is_one_to_one or self.negated.any() != self.negated.all():
                return None
            if self.negated.any():
                least = 0 if most is None else max(self.form_n - most, 0)
                most = self.form_n - constraints.least if constraints.least else None
        start = None
        if constraints.start is not None:
            is_in = np.isin(np.arange(len(self.sources)), constraints.start) != self.negated
            start = [*{*self.sources[is_in].tolist()} - exclude - {-1}]
        return Constraints(None, least, most, [*include], [*exclude], start)


def copies_under(lift: Callable[[Subset], Subset], form_n: int) -> Copies:
    """Learn them from the lift: a call for each bit of an index, then trials from empty to full."""
    elements = np.arange(form_n)
    negated = lift(np.zeros(form_n, np.bool_))
    sources = np.zeros(len(negated), np.int64)
    for bit in range(form_n.bit_length()):
        sources[lift((elements + 1) >> bit & 1 == 1) != negated] += 1 << bit
    sources = np.where(sources <= form_n, sources - 1, -1)
    random = np.random.default_rng(0)
    for density in np.linspace(0, 1, _TRIALS if form_n else 0):
        subset = random.random(form_n) < density
        sources[lift(subset) != negated ^ subset[sources]] = -1
    return Copies(sources, negated, form_n)
