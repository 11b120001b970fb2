"""The best subset that a run has evaluated, and the curve that led to it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from algorithms.operators.subsets import copy_subset
from algorithms.run.alarm import ThreadClock
from problems.kernels.compiled import Fixed, Scalars, compiled, rarely
from problems.kernels.words import toggle
from problems.problem import Subset

# The trace keeps the last improvement in each stretch of evaluations, and a stretch ends a
# quarter later than it began: at most 70 points in 10^7 evaluations, and this many in 2^63.
_MOST_POINTS = 200
# Up to this size, a copy at each new best costs less than a note at each flip.
_CHEAP_TO_COPY = 2048
# A look at the CPU clock takes up to a microsecond, so this keeps it below 1% of a run.
_SECONDS_BETWEEN_LOOKS = 1e-4


@compiled
class BestSoFar(NamedTuple):
    """The best subset and its trace. A journal of flips updates it, so a new best costs no copy."""

    subset: Subset
    journal: NDArray[np.uint32]
    """The flips that lead from the best subset to the run's. Its length is a power of two."""
    keeps_journal: int
    trace_evaluations: NDArray[np.int64]
    trace_utility: NDArray[Any]
    trace_seconds: NDArray[np.float64]
    """A 0 stands for the time of the point before."""
    clock: Any
    """A `ThreadClock`, or a `PlainClock`."""
    state: Scalars

    def reset(self) -> None:
        self.state.points = self.state.timed_points = 0
        self.state.stretch_end = self.state.next_look = 0
        self.state.began = self.clock.seconds()
        self.note_jump()

    def note_flip(self, element: int, mask: int) -> None:
        """Enter a flip in the journal if the mask is all ones. Zero says it did not happen."""
        if self.keeps_journal:
            self.journal[self.state.flips & (len(self.journal) - 1)] = element
            self.state.flips -= mask

    def note_jump(self) -> None:
        """Give up the journal, which cannot tell that the run's subset was replaced."""
        self.state.flips = len(self.journal)

    def improve(self, current: Subset, flipped: int, utility: float, evaluations: int) -> None:
        """Record a new best: the current subset with an element flipped, or none if that is -1."""
        self.clock.tick()  # If the limit has passed, the alarm must see the best before this one.
        if not self.keeps_journal or self.state.flips >= len(self.journal):
            copy_subset(current, self.subset)
        else:
            for entry in range(self.state.flips):
                toggle(self.subset, self.journal[entry], -1)
        self.state.flips = 0
        if flipped >= 0:
            toggle(self.subset, flipped, -1)
            self.note_flip(flipped, -1)

        self.state.utility = utility
        if evaluations > self.state.stretch_end:
            self.state.points += 1
            self.state.stretch_end = evaluations + evaluations // 4
        self.trace_evaluations[self.state.points - 1] = evaluations
        self.trace_utility[self.state.points - 1] = utility
        self.trace_seconds[self.state.points - 1] = 0
        self.state.timed_points = min(self.state.timed_points, self.state.points - 1)

    def drop_points_up_to(self, utility: float) -> None:
        """Shorten the trace so that it still falls if a new best has this U."""
        while self.state.points and self.trace_utility[self.state.points - 1] <= utility:
            self.state.points -= 1
            self.state.stretch_end = 0

    def keep_time(self, evaluations: int) -> None:
        """Time the latest improvements, unless the last look at the clock was a moment ago."""
        self.clock.tick()
        is_due = evaluations >= self.state.next_look
        if rarely(is_due & (self.state.timed_points < self.state.points)):
            pace = evaluations / max(self.look_at_clock(), 1e-6)
            self.state.next_look = evaluations + int(pace * _SECONDS_BETWEEN_LOOKS)

    def look_at_clock(self) -> float:
        """The run's CPU time, which the improvements that have none are given."""
        seconds = self.clock.seconds() - self.state.began
        if self.state.timed_points < self.state.points:
            # The first stands for all, as a loop here would be compiled into every checkpoint.
            self.trace_seconds[self.state.timed_points] = seconds
        self.state.timed_points = self.state.points
        return seconds


def new_best_so_far(n: int, utility_type: DTypeLike, counts_moves: bool) -> BestSoFar:
    # Beside a specialist's move, a test of the flag costs nothing, and it spares a second compile.
    flag = int if counts_moves else Fixed
    trace_utility = np.zeros(_MOST_POINTS, utility_type)
    return BestSoFar(
        subset=np.zeros(n, np.bool_),
        journal=np.zeros(1 << n.bit_length(), np.uint32),
        keeps_journal=flag(n > _CHEAP_TO_COPY),
        trace_evaluations=np.zeros(_MOST_POINTS, np.int64),
        trace_utility=trace_utility,
        trace_seconds=np.zeros(_MOST_POINTS),
        clock=ThreadClock(),
        state=Scalars(
            **dict.fromkeys(["flips", "points", "timed_points", "stretch_end", "next_look"], 0),
            utility=trace_utility.item(0),
            began=0.0,
        ),
    )
