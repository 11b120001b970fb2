"""For covers with equal costs: reductions, then swaps under row weights, kept region by region."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled, require_count
from algorithms.specialists.covering.best_cover import BestCover, new_best_cover
from algorithms.specialists.covering.core import new_core
from algorithms.specialists.covering.folding import Folding, new_folding
from algorithms.specialists.covering.reduced_instance import new_reduced_instance
from algorithms.specialists.covering.scored_cover import ScoredCover, new_scored_cover
from algorithms.specialists.covering.specialist import CoverSpecialist
from algorithms.specialists.covering.swap_scores import NONE, SwapScores, Tabu, new_swap_scores
from algorithms.specialists.covering.weighting_search import LONGEST_STAGNATION
from problems import Subset
from problems.forms import Cover
from problems.kernels.compiled import rarely
from problems.kernels.words import item_at

_STEPS_PER_COLUMN = 2
"""Between two crossings, for each column of the cover."""
_GREEDY_WEIGHT, _GREEDY_SHARE = 1 << 16, 0.9
_ENTRIES_PER_MOVE = 256
_ANY_SLACK = 2**40


@compiled
class Style(NamedTuple):
    climbs: bool
    """Whether it makes the best swap even at a loss."""
    weight: int
    """That of a row at first. The higher it is, the less the rises tell."""
    decay: float
    """The share of the rises that is lost at each crossing."""
    slack: int
    """See `BestCover.cross`."""


_STYLES = (
    Style(False, 10, 0.3, 3),
    Style(True, 300, 0.05, _ANY_SLACK),
    Style(True, 20, 0.3, _ANY_SLACK),
)


@compiled
class _SwapWeighting(NamedTuple):
    folding: Folding
    cover: ScoredCover
    swaps: SwapScores
    best: BestCover
    numbers: NDArray[np.int64]
    answer: Subset
    styles: tuple[Style, ...]
    stagnation: int
    state: Scalars

    def search(self, run: Run) -> None:
        run.restart()
        self._cover_plainly(run)
        for is_folded in (False, True):  # The run may end at any stage, so each gives a cover.
            if is_folded and not run.over_now():
                self.folding.reduce(run, self.cover.core.rows)
            elif not run.over():
                self.folding.begin(run, self.numbers)
            if not run.over_now():
                self._start(run)
        patience, turn = self.stagnation + _STEPS_PER_COLUMN * self.best.state.size, 0
        while not run.over():
            self._search_in(run, self.styles[turn], patience)
            turn = (turn + 1) % len(self.styles)
            patience = min(2 * patience, LONGEST_STAGNATION) if turn == 0 else patience

    def _cover_plainly(self, run: Run) -> None:
        instance = self.folding.given
        instance.open_all()
        for row in range(len(instance.open_rows)):
            if instance.open_rows[row]:
                instance.take(item_at(instance.rows.entries, instance.rows.starts[row]))
        run.place(instance.taken, instance.state.taken_cost)

    def _start(self, run: Run) -> None:
        """Complete the user's start, if any, greedily. Rows with few columns count for more."""
        cover, core = self.cover, self.cover.core
        core.select_breadth_first(run, self.folding.reductions.instance, self.numbers)
        if run.over_now():
            return
        core.list_rows()
        for row in range(len(cover.weights)):
            length = item_at(core.rows.starts, row + 1) - item_at(core.rows.starts, row)
            cover.weights[row] = 1 + _GREEDY_WEIGHT // max(length, 1)
        cover.clear()
        least, is_given = 0.0, run.has_start()
        while cover.state.uncovered:
            if run.over_now():
                return
            highest = 0
            for column in range(core.state.size):
                is_due = 0 < least <= cover.scores[column] and not cover.chosen[column]
                if is_due or (is_given and run.start[self.folding.original(core, column)]):
                    cover.add(column)
                highest = max(highest, 0 if cover.chosen[column] else cover.scores[column])
            least, is_given = _GREEDY_SHARE * highest, False
        run.spend(cover.queue.state.size)
        self.best.become(cover)
        self.state.reported = len(run.subset) + 1
        self.state.came = self.state.left = self.state.left_before = NONE
        self._report(run)
        run.prove(self._cost_of(min(self.best.state.size, 1)))

    def _search_in(self, run: Run, style: Style, patience: int) -> None:
        """From the best cover, until `patience` steps past 1.5 times those of its last gain."""
        steps, last_step, slack, decay = 0, patience, -_ANY_SLACK, 1.0
        while steps < last_step and not run.over():
            self.best.cross(self.cover, slack)
            if self._report(run):
                last_step = steps + steps // 2 + patience
            self._forget(run, style.weight, decay)
            slack, decay = style.slack, style.decay
            for _ in range(_STEPS_PER_COLUMN * self.best.state.size):
                if run.over():
                    return
                self._step(run, style.climbs)
                steps += 1

    def _step(self, run: Run, climbs: bool) -> None:
        """A swap, or a flip while the cover does not have one column fewer than the best."""
        cover, best, comer, leaver, work = self.cover, self.best, NONE, NONE, 0
        if rarely(cover.state.uncovered == 0 and cover.queue.state.size < best.state.size):
            best.catch_up(cover)
        excess = cover.queue.state.size - max(best.state.size - 1, 1)
        if excess > 0:
            leaver = cover.queue.first()
        elif cover.state.uncovered:
            row = item_at(cover.uncovered, run.random.below(cover.state.uncovered))
            if excess < 0:
                comer = cover.best_for(row)
            else:
                comer, leaver, gain, work = self.swaps.best(cover, row, self._tabu(run), run.random)
                comer, leaver = (comer, leaver) if climbs or gain >= 0 else (NONE, NONE)
        self._swap(comer, leaver)
        if cover.state.uncovered:
            cover.weigh_more(item_at(cover.uncovered, run.random.below(cover.state.uncovered)))
        run.spend(1 + work // _ENTRIES_PER_MOVE)

    def _tabu(self, run: Run) -> Tabu:
        """A column stays for one step, and stays away for one or two."""
        state = self.state
        return Tabu(state.came, state.left, state.left_before if run.random.below(2) else NONE)

    def _swap(self, comer: int, leaver: int) -> None:
        cover, state = self.cover, self.state
        if state.came != NONE:
            cover.unshield(state.came)
        state.came, state.left, state.left_before = comer, leaver, state.left
        if comer != NONE:
            cover.shield(comer)
            cover.add(comer)
            self.best.note(comer)
        if leaver != NONE:
            cover.remove(leaver)
            self.best.note(leaver)

    def _forget(self, run: Run, first_weight: int, share: float) -> None:
        cover = self.cover
        for row in range(len(cover.weights)):
            rise = cover.weights[row] - first_weight
            if rise != 0:
                cover.set_weight(row, first_weight + int(rise * (1 - share) + run.random.uniform()))

    def _report(self, run: Run) -> bool:
        """Take the run to the best cover, if that is a new one."""
        best, core = self.best, self.cover.core
        if best.state.size >= self.state.reported:
            return False
        self.state.reported = best.state.size
        self.folding.unfold(core, best.chosen, self.answer)
        run.place(self.answer, self._cost_of(best.state.size))
        return True

    def _cost_of(self, size: int) -> int:
        instance = self.folding.reductions.instance
        return instance.state.taken_cost + size * instance.costs[0]


@dataclass(frozen=True)
class SwapWeighting(CoverSpecialist):
    revision = 2

    stagnation: int = 5000
    """The least number of steps with no smaller cover after which the next style has its turn."""

    def __post_init__(self) -> None:
        require_count(self, "stagnation", least=1, most=LONGEST_STAGNATION)

    def declines(self, problem: Cover) -> str | None:
        return super().declines(problem) if problem.objective_is_size() else "the costs differ"

    def searcher(self, n: int) -> _SwapWeighting:
        instance = new_reduced_instance(self.problem.sets)
        row_count = len(instance.open_rows)
        return _SwapWeighting(
            new_folding(instance),
            new_scored_cover(new_core(instance)),
            new_swap_scores(n, row_count),
            new_best_cover(n, row_count),
            np.zeros(n + row_count, np.int64),
            np.zeros(n, np.bool_),
            _STYLES,
            self.stagnation,
            Scalars(reported=0, came=0, left=0, left_before=0),
        )
