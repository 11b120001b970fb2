"""The next best feasible subsets, once the search for the best is over.

They come from flips and swaps of those that are known, and from Lawler's partition: all other
subsets differ from a known one first at some element, and each such case is a search with fixed
elements.
"""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np
from numpy.typing import NDArray

from algorithms.specialist import skip_reason
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.errors import InputError
from problems.problem import Subset
from runner.plan import UNLIMITED, Cell
from runner.solving.enumeration import enumerated, is_tiny
from runner.solving.stages import Stages
from runner.text import counted

_EXTRA_SHARE = 0.2
"""Of the limits. It comes on top, so that the best is what it would be without runners-up."""
_MOST_EXTRA_SHARE, _LEAST_EXTRA_SECONDS = 0.5, 0.5
"""Of the time, while answers are still missing."""
_CASES_PER_ANSWER = 2
_MOST_SWAPPED, _PROBES_FOR_SWAPS = 256, 2 * 10**7
"""For each known subset: the elements that may begin a swap, and the flips tried after them."""


def add_runners_up(stages: Stages) -> None:
    cell, answers, spent = stages.task.cell, stages.task.options.answers, stages.evaluations
    if stages.interrupted.happened or cell.judge.refutes(stages.bound):
        return
    if is_tiny(replace(cell, rules=replace(cell.rules, budget=UNLIMITED))):
        result = enumerated(cell, answers, stages.interrupted)
        if result.least_utility is not None:
            stages.bound, stages.ending = result.least_utility, result.ending
            is_new = not stages.pool or result.least_utility < stages.pool[0].verdict.utility
            note = f"Then all {result.evaluations:,} allowed subsets were enumerated"
            stages.notes.append(note + (", which gave the best answer." if is_new else "."))
        for incumbent in result.incumbents:
            stages.offer(incumbent.subset, cell)
    elif stages.pool and stages.pool[0].verdict.feasible:
        stages.overrun = max(0, stages.seconds - cell.rules.seconds)
        flipped: set[bytes] = set()
        _add_flips(stages, flipped)
        _search_cases(stages)
        _add_flips(stages, flipped)
        found = len(stages.pool.feasible())
        steps = counted(stages.evaluations - spent, "further step")
        stages.notes.append(
            f"The other answers are not proved to be the next best, and took {steps}."
        )
        stages.notes += [f"Only {found:,} of {answers:,} answers were found."] * (found < answers)
        stages.evaluations = spent


def _add_flips(stages: Stages, flipped: set[bytes]) -> None:
    """Pool the best neighbours of the pooled subsets, and theirs."""
    space = stages.space
    for _ in range(2 * stages.task.options.answers):
        fresh = (each for each in stages.pool if each.subset.tobytes() not in flipped)
        if (parent := next(fresh, None)) is None or (flipped and _must_stop(stages)):
            return
        flipped.add(parent.subset.tobytes())
        order = _offer_flips(stages, parent.subset, parent.cell)
        if space.is_bounded:  # At a bound, the nearest allowed subsets are two flips away.
            is_member = parent.subset[order]
            fewer = order[is_member == (2 * is_member.sum() <= space.n)]
            for element in fewer[: min(_MOST_SWAPPED, 1 + _PROBES_FOR_SWAPS // space.n)].tolist():
                if _must_stop(stages):
                    return
                _offer_flips(stages, _flip(parent.subset, element), parent.cell, element)


def _offer_flips(
    stages: Stages, subset: Subset, source: Cell, first: int = -1
) -> NDArray[np.int64]:
    """Pool the best flips, or those that complete a swap with `first`. Returns all in order."""
    neighbours = stages.neighbours
    order = neighbours.flips_in_order(subset, stages.space)
    allowed = order[stages.space.allows_flips(subset)[order] & (order != first)]
    for element in (allowed if first < 0 else allowed[subset[allowed] == subset[first]]).tolist():
        if neighbours.may_be_feasible(element):
            verdict = stages.offer(_flip(subset, element), source).verdict
            if not (verdict.feasible and stages.pool.admits(verdict.rank)):
                break
    return order


def _search_cases(stages: Stages) -> None:
    """Search the cases of the best subset first, and then those of the best answer to any case."""
    task, answers = stages.task, stages.task.options.answers
    share = _EXTRA_SHARE / (_CASES_PER_ANSWER * answers)
    order, best = count(), stages.pool[0]
    waiting = [(best.verdict.utility, next(order), best, task.cell.constraints)]
    tried = 0
    while waiting:
        *_, parent, constraints = heapq.heappop(waiting)
        for case in _cases(stages, parent.subset, constraints):
            is_due = len(stages.pool.feasible()) == answers or tried >= _CASES_PER_ANSWER * answers
            is_late = is_due and stages.share_spent() >= 1 + _EXTRA_SHARE
            if is_late or _must_stop(stages) or not stages.pool.admits(parent.verdict.rank):
                return
            tried += 1
            refusal = partial(skip_reason, task.cell.algorithm.built, task.cell.instance.problem)
            kept = next(
                (each for each in (case, case.starting_at(None)) if not refusal(each)), None
            )
            if kept is None:
                return
            cell = replace(task.cell, constraints=kept)
            result = stages.run(cell, task.portfolio[:1], share)
            stages.evaluations += cell.instance.problem.n  # For building the case.
            for incumbent in result.incumbents:
                found = stages.offer(incumbent.subset, result.cell)
                if found.verdict.feasible and cell.judge.allows(found.subset):
                    heapq.heappush(waiting, (found.verdict.utility, next(order), found, case))


def _cases(stages: Stages, subset: Subset, within: Constraints) -> Iterator[Constraints]:
    """Constraints that split all other subsets among them, with the most promising flips first."""
    fixed = {True: [*within.include], False: [*within.exclude]}
    neighbours, n = stages.neighbours, len(subset)
    for element in neighbours.flips_in_order(subset, space_of(within, n)).tolist():
        is_member = bool(subset[element])
        sides = {is_member: fixed[is_member], not is_member: [*fixed[not is_member], element]}
        with suppress(InputError):  # The limits on the size leave this case empty.
            case = replace(within, include=sides[True], exclude=sides[False], start=None)
            yield case.starting_at(neighbours.fitted(_flip(subset, element), space_of(case, n)))
        fixed[is_member].append(element)


def _flip(subset: Subset, element: int) -> Subset:
    flipped = subset.copy()
    flipped[element] ^= True
    return flipped


def _must_stop(stages: Stages) -> bool:
    longest = stages.task.cell.rules.seconds * (1 + _MOST_EXTRA_SHARE) + _LEAST_EXTRA_SECONDS
    return stages.interrupted.happened or stages.seconds - stages.overrun >= longest
