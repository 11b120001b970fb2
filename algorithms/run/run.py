"""One run: the only way in which an algorithm reaches the problem, so that none can miscount."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.operators.subsets import copy_subset
from algorithms.run.element_set import ElementSet
from algorithms.run.ledger import Ledger
from algorithms.run.random_stream import RandomStream
from problems.kernels.compiled import Scalars, compiled
from problems.kernels.lanes import from_bits, set_lanes
from problems.kernels.words import toggle
from problems.problem import Subset

WORD_BITS = 64


@compiled
class Run(NamedTuple):
    """The current subset, and the counted ways to evaluate and change it.

    Its methods are for algorithms to call, and docs/plugins.md lists those for plug-ins.
    """

    kernel: Any
    subset: Subset
    """The current state. Algorithms read it, and change it through the methods below."""
    padded_subset: Subset
    random: RandomStream
    ledger: Ledger
    neighbourhood: Any
    """Whichever class of neighbourhood.py suits the kernel."""
    climber: Any
    """The `Climber` of climber.py."""
    order: NDArray[np.uint32]
    start: Subset
    """The subset that the user wants the run to begin at. Empty if there is none."""
    lookahead: Any
    """A class of lookahead.py."""
    state: Scalars
    bounds: Any
    """The `Bounds` of a `BoundedRun`, or else None."""

    def over(self) -> bool:
        return self.ledger.over()

    def over_now(self) -> bool:
        """`over` for long work that counts nothing, where that would miss a limit on time."""
        self.ledger.state.checkpoint = 0
        return self.ledger.over()

    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self.ledger.state.evaluations / self.ledger.state.budget

    def utility(self) -> Any:
        """U of the current state. It is free, and stale from a `flip` until `evaluate`."""
        return self.state.utility

    def best_utility(self) -> Any:
        return self.ledger.best.state.utility

    def reference(self) -> Any:
        """What a descent that starts here has to beat in order not to stagnate."""
        return self.best_utility() if self.state.keeps_references else self.utility()

    def min_size(self) -> int:
        return 0

    def max_size(self) -> int:
        return len(self.subset)

    def allows_size(self, size: int) -> bool:
        return self.min_size() <= size <= self.max_size()

    def is_bounded(self) -> bool:
        """Whether this is a `BoundedRun`, whose evaluations may flip elements of their own."""
        return False

    def has_start(self) -> bool:
        """Whether the user gave a start, at which the first `restart` then arrives."""
        return len(self.start) > 0

    def restart(self) -> None:
        """Go to a uniformly random subset, or at first to the given start, for one evaluation."""
        self.choose_start()
        self.ledger.state.restarts += 1
        self._load()

    def choose_start(self) -> None:
        """Put into `subset` what `restart` would, for a search that loads it by other means."""
        for start in range(0, len(self.subset), WORD_BITS):
            set_lanes(self.padded_subset, start, from_bits(self.random.word(), WORD_BITS))
        if self.has_start() and self.ledger.state.evaluations == 0:
            copy_subset(self.start, self.subset)

    def start_from(self, subset: Subset) -> None:
        """Go to the subset, for one evaluation."""
        copy_subset(subset, self.subset)
        self._load()

    def probe(self, element: int) -> Any:
        """U if the element were flipped, for one evaluation."""
        utility = self.kernel.probe(self.subset, element)
        self.ledger.charge(self.kernel, self.subset, element, utility)
        return utility

    def probe_allowed(self, element: int, partner: int) -> Any:
        """`probe` for a swap, or for a flip of an allowed size if the partner is -1."""
        if partner >= 0:
            self.flip(partner)
        utility = self.probe(element)
        if partner >= 0:
            self.flip(partner)
        return utility

    def move(self, element: int, utility: float) -> None:
        """Go to a neighbour whose U is known, for free."""
        self.flip(element)
        self.state.utility = utility

    def flip(self, element: int) -> None:
        """Go to a neighbour without learning its U, for free."""
        self.kernel.flip(self.subset, element)
        toggle(self.subset, element, -1)
        self.ledger.best.note_flip(element, -1)
        self.climber.arrive()

    def evaluate(self) -> Any:
        """U of the current state, for one evaluation."""
        self.ledger.state.checkpoint = 0  # A load or many flips may have taken long.
        self.state.utility = self.kernel.utility(self.subset)
        self.ledger.charge(self.kernel, self.subset, -1, self.state.utility)
        return self.state.utility

    def draw(self, drawn: int) -> int:
        """A random element other than those of the last `drawn` calls, which count up from 0."""
        position = drawn + self.random.below(len(self.order) - drawn)
        element = self.order[position & 0xFFFFFFFF]
        # A step of a Fisher-Yates shuffle. The order stays a permutation, so needs no reset.
        self.order[position & 0xFFFFFFFF] = self.order[drawn]
        self.order[drawn] = element
        return np.int64(element)  # type: ignore[return-value]

    def move_to_first_no_worse(self) -> bool:
        """A hill climber's step, for 1 to n evaluations. False if there is none."""
        while self.climber.can_try():
            if self.climber.try_no_worse(self):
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

    def step(self, utility: float) -> None:
        """For a specialist: count one move, after which the current state has this U."""
        self.state.utility = utility
        self.ledger.charge_move(self.subset, utility)

    def spend(self, moves: int) -> None:
        """For a specialist: count moves that lead to no new best, or whose U it does not know."""
        self.ledger.spend(moves)

    def place(self, subset: Subset, utility: float) -> None:
        """For a specialist: go to a subset whose U it knows, for one move."""
        copy_subset(subset, self.subset)
        self.ledger.best.note_jump()
        self.state.utility = utility
        self.ledger.charge(self.kernel, self.subset, -1, utility)

    def prove(self, bound: float) -> None:
        """For a specialist: no feasible subset has a lower U. The run ends at a best with this."""
        self.ledger.raise_bound(bound)

    def _load(self) -> None:
        self.kernel.load(self.subset)
        self.climber.arrive()
        self.ledger.best.note_jump()
        self.evaluate()
