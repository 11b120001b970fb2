"""One run: the only way in which an algorithm reaches the problem, so that none can miscount."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from algorithms.operators.subsets import copy_subset
from algorithms.run.acceptance import ByBranch, ByMask, new_acceptance
from algorithms.run.best_so_far import BestSoFar, new_best_so_far
from algorithms.run.element_set import ElementSet
from algorithms.run.neighbourhood import (
    ProbedNeighbourhood,
    ScannedNeighbourhood,
    new_neighbourhood,
)
from algorithms.run.random_stream import RandomStream, new_random_stream
from problems.kernels.compiled import Scalars, compiled, is_compilable, rarely
from problems.kernels.lanes import from_bits, lane_array, set_lanes
from problems.kernels.words import read_afresh, toggle
from problems.problem import Subset

_WORD_BITS = 64
_POLL_INTERVAL = 512


@compiled
class Run(NamedTuple):
    """Once the run is over, evaluations count for nothing and record nothing."""

    kernel: Any
    subset: Subset
    """The current state. Algorithms read it, and change it through the methods below."""
    padded_subset: Subset
    random: RandomStream
    best: BestSoFar
    neighbourhood: ProbedNeighbourhood | ScannedNeighbourhood
    acceptance: ByBranch | ByMask
    order: NDArray[np.uint32]
    tried_at: NDArray[np.int64]
    """For each element, the last position at which it was tried. Each move makes a new position."""
    limit: NDArray[np.int64]
    """The run is over at this many evaluations. Another thread may lower it."""
    state: Scalars

    def reset(self, key: int) -> None:
        self.random.start(key)
        self.state.evaluations = self.state.checkpoint = self.state.position = 0
        self.state.restarts = -1  # The first start is no restart.
        self.state.eliminations = 0
        self.state.operators_reversed = 0
        self.best.reset()
        for element in range(len(self.order)):
            self.order[element] = element
            self.tried_at[element] = -1

    def over(self) -> bool:
        """The limit lies in shared memory, so it is read only at checkpoints."""
        if rarely(self.state.evaluations >= self.state.checkpoint):
            limit = read_afresh(self.limit)
            self.state.checkpoint = min(limit, self.state.evaluations + self.state.poll_interval)
            return self.state.evaluations >= limit
        return False

    def utility(self) -> Any:
        """U of the current state. It is free, and stale from a `flip` until `evaluate`."""
        return self.state.utility

    def best_utility(self) -> Any:
        return self.best.state.utility

    def reference(self) -> Any:
        """What a descent that starts here has to beat in order not to stagnate."""
        return self.best_utility() if self.state.keeps_references else self.utility()

    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self.state.evaluations / self.state.budget

    def restart(self) -> None:
        """Go to a uniformly random subset, for one evaluation."""
        for start in range(0, len(self.subset), _WORD_BITS):
            set_lanes(self.padded_subset, start, from_bits(self.random.word(), _WORD_BITS))
        self.state.restarts += 1
        self._load()

    def start_from(self, subset: Subset) -> None:
        """Go to the subset, for one evaluation."""
        copy_subset(subset, self.subset)
        self._load()

    def probe(self, element: int) -> Any:
        """U if the element were flipped, for one evaluation."""
        utility = self.kernel.probe(self.subset, element)
        self._count(utility, element)
        return utility

    def move(self, element: int, utility: float) -> None:
        """Go to a neighbour whose U is known, for free."""
        self.flip(element)
        self.state.utility = utility

    def flip(self, element: int) -> None:
        """Go to a neighbour without learning its U, for free."""
        self.kernel.flip(self.subset, element)
        self.follow_flip(element, -1)
        self.state.rejections = 0
        self.state.stuck = False

    def evaluate(self) -> Any:
        """U of the current state, for one evaluation."""
        self.state.checkpoint = 0  # A load or many flips may have taken long.
        self.state.utility = self.kernel.utility(self.subset)
        self._count(self.state.utility, -1)
        return self.state.utility

    def draw(self, drawn: int) -> int:
        """A random element other than those of the last `drawn` calls, which count up from 0."""
        position = drawn + self.random.below(len(self.order) - drawn)
        element = self.order[position & 0xFFFFFFFF]
        # A step of a Fisher-Yates shuffle. The order stays a permutation, so needs no reset.
        self.order[position & 0xFFFFFFFF] = self.order[drawn]
        self.order[drawn] = element
        return np.int64(element)  # type: ignore[return-value]

    def can_try(self) -> bool:
        """False once `try_no_worse` has rejected every neighbour, or found the run over."""
        return not self.state.stuck

    def try_no_worse(self) -> int:
        """Try neighbours at random without replacement, and move to the first that is no worse.

        A call gets on with that a little, and returns the moves made: 0 or 1.
        """
        return self._try_no_worse(self.acceptance)

    def climb_on_plateau(self) -> None:
        """`try_no_worse` for as long as it can, by a method that suits seldom moving."""
        while self.can_try():
            self._try_no_worse(ByBranch())

    def _try_no_worse(self, acceptance: ByBranch | ByMask) -> int:
        """The hottest code. It draws with replacement and skips repeats, so that no draw waits."""
        element = self.random.below(len(self.subset))
        if rarely(self.was_rejected(element)):
            return self._after_repeat()
        if self.over():
            self.state.stuck = True
            return 0
        self.tried_at[element] = self.state.position
        utility = self.kernel.probe(self.subset, element)
        self.state.evaluations += 1
        return acceptance.move_if_no_worse(self, element, utility)

    def was_rejected(self, element: int) -> bool:
        return self.tried_at[element] == self.state.position

    def move_to_first_no_worse(self) -> bool:
        """`try_no_worse` until it moves. False if it never does."""
        while self.can_try():
            if self.try_no_worse():
                return True
        return False

    def evaluate_neighbours(self) -> Any:
        """The lowest U of all neighbours, for n evaluations."""
        return self.neighbourhood.evaluate_all(self)

    def everyone(self) -> ElementSet:
        return self.neighbourhood.table.everyone

    def move_to_best(self, among: ElementSet) -> int:
        """After `evaluate_neighbours`, make the best of these flips, with ties broken at random.

        Returns the element, or -1 if the set is empty.
        """
        table = self.neighbourhood.table
        offset = table.lowest(among)
        ties = table.mark_up_to(offset, among)
        if ties == 0:
            return -1
        element = table.marked.nth(self.random.below(ties))
        self.move(element, table.state.base + offset)
        return element

    def spend(self, evaluations: int) -> None:
        """Count evaluations that are known to hold no new best."""
        limit = read_afresh(self.limit)
        self.state.evaluations += min(evaluations, max(0, limit - self.state.evaluations))
        # The count stands still at a lowered limit, and would never get to the checkpoint.
        self.state.checkpoint = min(self.state.checkpoint, limit)

    def count_elimination(self, operators: int) -> None:
        self.state.eliminations += 1
        self.state.operators_reversed += operators

    def _after_repeat(self) -> int:
        """Repeats are the sign of a long streak of rejections, which is ended by other means."""
        if self.state.rejections < self.neighbourhood.short_streak or self.state.stuck:
            return 0
        untried = len(self.subset) - self.state.rejections
        self.state.stuck = not self.neighbourhood.end_long_streak(self, untried)
        return int(not self.state.stuck)

    def follow_flip(self, element: int, mask: int) -> None:
        """The kernel has been told of a flip, which is off after all if the mask is zero."""
        toggle(self.subset, element, mask)
        self.best.note_flip(element, mask)
        self.state.position -= mask

    def _load(self) -> None:
        self.kernel.load(self.subset)
        self.state.position += 1
        self.state.rejections = 0
        self.state.stuck = False
        self.best.note_jump()
        self.evaluate()

    def _count(self, utility: float, flipped: int) -> None:
        if not self.over():
            self.state.evaluations += 1
            self.record(utility, flipped)

    def record(self, utility: float, flipped: int) -> None:
        if rarely(utility < self.best_utility() or (flipped < 0 and self.state.evaluations == 1)):
            self.best.improve(self.subset, flipped, utility, self.state.evaluations)
            if self.state.has_target and utility <= self.state.target:
                self.limit[0] = self.state.checkpoint = self.state.evaluations


def new_run(
    kernel: Any,
    n: int,
    utility_type: DTypeLike,
    budget: int,
    target: float | None,
    keeps_references: bool,
) -> Run:
    padded_subset = lane_array(n, np.bool_, _WORD_BITS)
    zero, aim = np.array([0, target or 0], utility_type).tolist()
    return Run(
        kernel=kernel,
        subset=padded_subset[:n],
        padded_subset=padded_subset,
        random=new_random_stream(),
        best=new_best_so_far(n, utility_type),
        neighbourhood=new_neighbourhood(kernel, n, utility_type),
        acceptance=new_acceptance(kernel),
        order=np.zeros(n, np.uint32),
        tried_at=np.zeros(n, np.int64),
        limit=np.array([budget], np.int64),
        state=Scalars(
            evaluations=0,
            position=0,
            rejections=0,
            stuck=False,
            checkpoint=0,
            poll_interval=_POLL_INTERVAL if _probes_quickly(kernel) else 1,
            restarts=0,
            eliminations=0,
            operators_reversed=0,
            utility=zero,
            target=aim,
            budget=budget,
            has_target=target is not None,
            keeps_references=keeps_references,
            # The smallest possible step of U.
            resolution=float(isinstance(zero, int)),
        ),
    )


def _probes_quickly(kernel: Any) -> bool:
    """Whether a stop can wait for some hundred probes. Only fast kernels have these methods."""
    return is_compilable(kernel) and (hasattr(kernel, "scan") or hasattr(kernel, "flip_if"))
