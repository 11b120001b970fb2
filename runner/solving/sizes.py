"""Limits on the size, for specialists that cannot keep them.

The specialist searches without the limits. Where its answer has the wrong size, a toll on each
member steers it there, as a Lagrange multiplier would. Every answer is then fitted to the limits,
and the general search, which keeps them, goes on from the best.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.specialist import skip_reason
from problems.errors import InputError
from problems.forms import Form
from problems.forms.reduction import Reduction, in_same_elements
from problems.forms.restricting import restricted
from problems.problem import Subset
from runner.plan import Cell
from runner.solving.result import SearchResult
from runner.solving.stages import Stages
from runner.solving.tasks import Unsized

_FIRST_SHARE, _SHARE_PER_TOLL, _SHARE_FOR_GENERAL = 0.1, 0.05, 0.25
_TOLL_GROWTH, _HIGHEST_TOLL = 4, 64
"""Factors on the first toll, which is what a member is worth on average."""


def search_within_sizes(stages: Stages, unsized: Unsized) -> None:
    cell = stages.task.cell
    problem = cell.instance.problem
    loose = replace(cell, constraints=unsized.constraints)
    if (start := stages.space.start) is not None:  # What the specialist makes of it may not fit.
        stages.offer(stages.space.whole(start), replace(cell, algorithm=unsized.searches[0]))
    whole = in_same_elements(problem)
    if whole and isinstance(whole.form, Form) and whole.form.objective_is_size():
        return _search_for_size(stages, unsized, loose, whole)
    first = _run(stages, loose, unsized, _FIRST_SHARE)
    if not stages.space.excess(first) and stages.goes_on():
        again = replace(loose, constraints=loose.constraints.starting_at(stages.pool[0].subset))
        first = _run(stages, again, unsized, 1 - stages.share_spent())
    if whole and stages.space.excess(first):
        _search_with_tolls(stages, unsized, whole, first)
    if stages.goes_on():
        best = replace(cell, constraints=cell.constraints.starting_at(stages.pool[0].subset))
        result = stages.run(best, stages.task.portfolio, 1 - stages.share_spent())
        stages.offer(result.incumbents[0].subset, result.cell)
        stages.ending = result.ending


def _search_for_size(stages: Stages, unsized: Unsized, loose: Cell, whole: Reduction) -> None:
    """Where only the size counts, the best allowed size is a bound, and the specialist's target."""
    instance, space, form = loose.instance, stages.space, whole.form
    extremes = (space.whole(np.arange(space.n) < size) for size in (space.min_size, space.max_size))
    best, worst = sorted(
        whole.utility(instance.problem, form.target(form.objective(each))) for each in extremes
    )
    stages.bound, target = best, loose.judge.target
    aim = loose.judge.objective_at(best if target is None else min(max(target, best), worst))
    _run(stages, replace(loose, instance=replace(instance, optimum=aim)), unsized, 1)
    if stages.bound > worst:
        stages.bound = math.inf


def _search_with_tolls(stages: Stages, unsized: Unsized, whole: Reduction, first: Subset) -> None:
    """Bisect for the lowest toll at which the size is no longer on the side where it was."""
    cell, form = stages.task.cell, whole.form
    whole = replace(whole, constraints=unsized.constraints.starting_at(None))
    sign = 1 if stages.space.excess(first) > 0 else -1
    worth = abs(form.target(form.objective(first)) - form.target(0)) / max(int(first.sum()), 1)
    too_low, enough, toll = 0, None, max(int(worth), 1)
    while stages.goes_on() and (left := 1 - _SHARE_FOR_GENERAL - stages.share_spent()) > 0:
        is_last = toll == too_low
        toll = (enough or toll) if is_last else toll
        try:
            tolled = next(restricted(cell.instance.problem, whole, sign * toll), None)
        except InputError:  # With the toll, the numbers are too large for exact sums.
            return
        specialist = unsized.searches[0].built
        if tolled is None or skip_reason(specialist, tolled.form, tolled.constraints):
            return
        instance = replace(cell.instance, problem=tolled.form, optimum=None)
        variant = replace(cell, instance=instance, constraints=tolled.constraints)
        lift = partial(tolled.subset, cell.instance.problem)
        result = stages.run(variant, unsized.searches, left if is_last else _SHARE_PER_TOLL, lift)
        subset = lift(result.incumbents[0].subset)
        _offer_fitted(stages, subset, result)
        if sign * stages.space.excess(subset) > 0:
            too_low = toll
        else:
            enough = toll
        toll = _TOLL_GROWTH * toll if enough is None else (too_low + enough) // 2
        if is_last or toll > _HIGHEST_TOLL * max(worth, 1):
            return


def _run(stages: Stages, loose: Cell, unsized: Unsized, share: float) -> Subset:
    """Search without the limits. What that proves holds within them too."""
    result = stages.run(loose, unsized.searches, share)
    stages.raise_bound(result.least_utility)
    stages.ending = result.ending
    _offer_fitted(stages, result.incumbents[0].subset, result)
    return result.incumbents[0].subset


def _offer_fitted(stages: Stages, subset: Subset, result: SearchResult) -> None:
    stages.offer(stages.neighbours.fitted(subset, stages.space), result.cell)
