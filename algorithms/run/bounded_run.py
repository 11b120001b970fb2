"""A `Run` that keeps the subset's size between two bounds, whatever the search asks for."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from algorithms.operators.subsets import copy_subset
from algorithms.run.element_set import ElementSet, all_elements
from algorithms.run.run import Run
from algorithms.run.sides import Sides, new_sides
from problems.constraints.space import Space
from problems.kernels.compiled import compiled
from problems.kernels.words import toggle
from problems.problem import Subset

_LATEST, _BEST = range(2)

# Compiled code has no `super()`.
_choose_any_start: Any = Run.choose_start
_probe_alone: Any = Run.probe
_evaluate_as_it_is: Any = Run.evaluate
_move_to_best_of: Any = Run.move_to_best


@compiled
class Bounds(NamedTuple):
    """The limits on the size, and what a `BoundedRun` remembers in order to keep them.

    A flip that would cross a bound takes random partners with it, which `move` must find again. The
    state of the random numbers stands for them. It is kept for each element's latest probe and for
    its best, which are the two that a search has reason to move to.
    """

    least: int
    most: int
    sides: Sides
    probed_at: NDArray[np.int64]
    """For each element, the climber's position at its latest probe."""
    words: NDArray[np.int64]
    utilities: NDArray[Any]
    elements: NDArray[np.int64]
    partners: NDArray[np.int64]
    """For `evaluate_neighbours`: each element's partner, or -1."""
    flipped: NDArray[np.int64]
    """The partners of the probe that is under way."""
    candidates: ElementSet

    def excess(self, size: int) -> int:
        """How far the size is above the bounds, or below them if negative."""
        return size - min(max(size, self.least), self.most)

    def remember(self, element: int, position: int, word: int, utility: float) -> None:
        if self.probed_at[element] != position or utility < self.utilities[element, _BEST]:
            self.words[element, _BEST], self.utilities[element, _BEST] = word, utility
        self.words[element, _LATEST], self.utilities[element, _LATEST] = word, utility
        self.probed_at[element] = position


def new_bounds(space: Space, utility_type: DTypeLike) -> Bounds:
    n = space.n
    return Bounds(
        least=space.min_size,
        most=space.max_size,
        sides=new_sides(n),
        probed_at=np.zeros(n, np.int64),
        words=np.zeros((n, 2), np.int64),
        utilities=np.zeros((n, 2), utility_type),
        elements=np.arange(n, dtype=np.int64),
        partners=np.zeros(n, np.int64),
        flipped=np.zeros(n, np.int64),
        candidates=all_elements(n),
    )


@compiled
class BoundedRun(Run):
    """A `Run` that evaluates only subsets whose size is within the bounds.

    `flip` may leave the bounds. Whatever evaluates first returns by the fewest random flips.
    """

    __slots__ = ()
    bounds: Bounds

    def min_size(self) -> int:
        return self.bounds.least

    def max_size(self) -> int:
        return self.bounds.most

    def is_bounded(self) -> bool:
        return True

    def choose_start(self) -> None:
        _choose_any_start(self)
        self._trim()

    def start_from(self, subset: Subset) -> None:
        copy_subset(subset, self.subset)
        self._trim()
        self._load()

    def probe(self, element: int) -> Any:
        word = self.random.state.word
        partners = self._flip_partners(element)
        utility = _probe_alone(self, element)
        for index in range(partners):
            self.try_flip(self.bounds.flipped[index])
        self.bounds.remember(element, self.climber.state.position, word, utility)
        return utility

    def move(self, element: int, utility: float) -> None:
        bounds = self.bounds
        if bounds.excess(bounds.sides.size_after(element)) == 0:
            self.flip(element)
            self.state.utility = utility
            return
        if bounds.probed_at[element] != self.climber.state.position:
            self.probe(element)  # Whatever U the search knows is not that of a swap from here.
        which = _LATEST if utility == bounds.utilities[element, _LATEST] else _BEST
        word = self.random.state.word
        self.random.start(bounds.words[element, which])
        for index in range(self._flip_partners(element)):
            bounds.sides.flip(bounds.flipped[index])
        self.random.start(word)
        self.flip(element)
        self.state.utility = bounds.utilities[element, which]

    def flip(self, element: int) -> None:
        self.try_flip(element)
        self.bounds.sides.flip(element)
        self.climber.arrive()

    def try_flip(self, element: int) -> None:
        """A flip that is soon undone, and so leaves the sides and the climber as they are."""
        self.kernel.flip(self.subset, element)
        toggle(self.subset, element, -1)
        self.ledger.best.note_flip(element, -1)

    def probe_allowed(self, element: int, partner: int) -> Any:
        if partner >= 0:
            self.try_flip(partner)
        utility = _probe_alone(self, element)
        if partner >= 0:
            self.try_flip(partner)
        return utility

    def evaluate(self) -> Any:
        sides = self.bounds.sides
        excess = self.bounds.excess(sides.state.size)
        for _ in range(abs(excess)):
            self.flip(sides.draw(excess > 0, self.random))
        return _evaluate_as_it_is(self)

    def evaluate_neighbours(self) -> Any:
        bounds, table = self.bounds, self.neighbourhood.table
        word = self.random.state.word
        for element in range(len(self.subset)):
            excess = bounds.excess(bounds.sides.size_after(element))
            bounds.partners[element] = bounds.sides.draw(excess > 0, self.random) if excess else -1
        self.lookahead.moves(self, bounds.elements, bounds.partners, len(self.subset))
        self.random.start(word)  # The probes draw the same partners.
        for element in range(len(self.subset)):
            table.offsets[element] = self.probe(element)
            if self.over():
                break
        return table.lowest(table.everyone)

    def move_to_best(self, among: ElementSet) -> int:
        """Make the best move with all its elements among these: a swap could undo a tabu flip."""
        candidates = self.bounds.candidates
        candidates.become(among)
        for element in range(len(self.subset)):
            partner = self.bounds.partners[element]
            if partner >= 0 and not among.holds(partner):
                candidates.discard(element)
        return _move_to_best_of(self, candidates)

    def _trim(self) -> None:
        """Bring a subset that the kernel has yet to load within the bounds."""
        sides = self.bounds.sides
        sides.load(self.subset)
        for element in range(len(self.subset)):
            self.bounds.probed_at[element] = -1  # Positions are counted afresh in each run.
        excess = self.bounds.excess(sides.state.size)
        for _ in range(abs(excess)):
            element = sides.draw(excess > 0, self.random)
            sides.flip(element)
            toggle(self.subset, element, -1)

    def _flip_partners(self, element: int) -> int:
        """Try the flips that let this one end within the bounds, and return how many they are."""
        excess = self.bounds.excess(self.bounds.sides.size_after(element))
        count = 0
        while count < abs(excess):
            partner = self.bounds.sides.draw(excess > 0, self.random)
            if partner != element and self.subset[partner] == (excess > 0):
                self.try_flip(partner)
                self.bounds.flipped[count] = partner
                count += 1
        return count
