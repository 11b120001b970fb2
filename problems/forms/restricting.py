"""Fixed elements as a smaller instance of a form, which no search can tell from any other."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice
from weakref import WeakKeyDictionary

import numpy as np

from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.forms.form import Form, Restriction, standard_problems
from problems.forms.reduction import Reduction, reductions_of
from problems.problem import Problem, Subset

_latest: WeakKeyDictionary[Form, tuple[object, list[Restriction]]] = WeakKeyDictionary()
"""Choosing a search, checking it and starting each worker all ask for the same large instance."""


def restricted(problem: Problem, reduction: Reduction, toll: int = 0) -> Iterator[Reduction]:
    """The ways to search the reduction's form without the elements that its constraints fix.

    If at most one subset can be feasible, there is one way, whose constraints allow only that.
    """
    if not isinstance(form := reduction.form, Form):
        return
    stated = space_of(reduction.constraints, form.n)
    space = form.implied(stated)
    if space is None and form.objective_counts_violations:
        space = stated  # The fewest violations are still worth finding.
    if space is None or space.has_one_subset:
        only = (space or stated).example()
        members, others = (np.flatnonzero(each).tolist() for each in (only, ~only))
        yield replace(reduction, constraints=Constraints(include=members, exclude=others))
    else:
        restrictions = _remembering(
            form, (reduction.constraints, toll), form.restrictions(space, toll)
        )
        yield from (_through(problem, reduction, each) for each in restrictions)


def is_contradictory(problem: Problem, constraints: Constraints) -> bool:
    """Whether it takes no search to see that no allowed subset is feasible."""
    return any(
        isinstance(each.form, Form)
        and each.form.implied(space_of(each.constraints, each.form.n)) is None
        for each in _reductions_under(problem, constraints.starting_at(None))
    )


def repaired_within(problem: Problem, constraints: Constraints, subset: Subset) -> Subset:
    """A feasible subset near this one, with the same fixed elements, if a form finds that easy."""
    fixed = Constraints(include=constraints.include, exclude=constraints.exclude)
    for whole in _reductions_under(problem, fixed.starting_at(subset)):
        if whole.keeps_elements(problem) and not fixed:
            return whole.form.repaired(subset)
        for each in restricted(problem, whole):
            space = space_of(each.constraints, each.form.n)
            near = space.example() if space.start is None else each.form.repaired(space.start)
            return each.subset(problem, near)
    return subset


def _reductions_under(problem: Problem, constraints: Constraints) -> Iterator[Reduction]:
    return filter(None, (each.under(problem, constraints) for each in reductions_of(problem)))


def _remembering(form: Form, key: object, built: Iterator[Restriction]) -> Iterator[Restriction]:
    """The restrictions, without building the first if it is the one that was last asked for."""
    if type(form) not in standard_problems():  # A user's class may change, or have no hash.
        return built
    known_key, first = _latest.get(form, (None, []))
    if known_key == key:
        return chain(first, islice(built, 1, None))
    _latest.clear()
    _latest[form] = key, (first := list(islice(built, 1)))
    return chain(first, built)


def _through(problem: Problem, outer: Reduction, inner: Restriction) -> Reduction:
    """One reduction from the problem to the restriction of its form."""
    offset, next_up = (outer.exact_utility(problem, Fraction(inner.offset + k)) for k in (0, 1))
    lift = inner.lift or inner.space.whole
    return Reduction(
        inner.form,
        offset,  # type: ignore[arg-type]
        lambda subset: outer.subset(problem, lift(subset)),
        constraints=inner.space.remaining(),
        unit=next_up - offset,
        may_gain=inner.may_gain,
    )
