"""Annealing by each site's best swap, with crossover and restarts, for facility location."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Specialist, compiled, require_between, require_count
from algorithms.operators.subsets import copy_subset, fill_subset
from algorithms.specialists.facilities.assignment import Assignment, new_assignment
from algorithms.specialists.facilities.crossover import Incumbent, new_incumbent
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.forms.facilities import Location
from problems.problem import Subset

_SHORTEST_ANNEAL = 4
"""In sweeps."""
_HOPELESS = 8.0
_SECOND_CHANCE = 8
"""A site whose move last cost over `_HOPELESS` temperatures is tried once in this many sweeps."""


@compiled
class _Search(NamedTuple):
    assignment: Assignment
    incumbent: Incumbent
    child: Subset
    changes: NDArray[np.float64]
    """What each site's best move would have added to U, when it was last priced."""
    sizes: tuple[int, int]
    hot: float
    cold: float
    patience: int
    warm: float
    growth: float

    def search(self, run: Run) -> None:
        is_first = True
        while is_first or not run.over():
            self._restart(run, is_first & run.has_start())
            self._improve(run)
            is_first = False

    def _improve(self, run: Run) -> None:
        """Anneal the incumbent and cross it with the result, until that has long gained nothing."""
        assignment, incumbent, nearest = self.assignment, self.incumbent, self.assignment.nearest
        anneals, idle, is_new = 0, 0, True
        while idle < self.patience and not run.over():
            # A new start or child only descends.
            sweeps = 0 if is_new else _SHORTEST_ANNEAL + int(self.growth * anneals)
            self._anneal(run, sweeps)
            idle = 0 if is_new or nearest.total() < incumbent.state.utility else idle + 1
            if is_new:
                is_new = False
            else:
                is_new = incumbent.cross(nearest, assignment.is_open, self.sizes, self.child)
                assignment.go_to(self.child)
                anneals += 1
            incumbent.keep(nearest, assignment.is_open)

    def _restart(self, run: Run, is_given: bool) -> None:
        assignment = self.assignment
        if is_given:
            copy_subset(run.start, assignment.is_open)
        else:
            fill_subset(assignment.is_open, False)
            for drawn in range(max(self.sizes[0], 1)):
                assignment.is_open[run.draw(drawn)] = True
        assignment.reload()
        run.place(assignment.is_open, assignment.state.utility)

    def _anneal(self, run: Run, sweeps: int) -> None:
        """Cool for this many sweeps, and then descend until a sweep gains nothing."""
        assignment, sweep = self.assignment, 0
        heat = self.hot * self.warm ** run.random.uniform()
        temperature = heat * self._typical_rise()
        cooling = (self.cold / heat) ** (1 / max(sweeps - 1, 1))
        while not run.over():
            before = assignment.state.utility
            self._sweep(run, temperature * cooling**sweep * (sweep < sweeps))
            assignment.resum()
            if sweep >= sweeps and assignment.state.utility >= before:
                return
            sweep += 1

    def _sweep(self, run: Run, temperature: float) -> None:
        """Give each site, in random order, the chance to make its best move."""
        assignment, changes = self.assignment, self.changes
        hopeless = _HOPELESS * temperature if temperature else math.inf
        for drawn in range(len(changes)):
            site = run.draw(drawn)
            if changes[site] > hopeless and run.random.below(_SECOND_CHANCE):
                continue
            if run.over():
                return
            changes[site], partner = assignment.best_move(site, self.sizes)
            run.spend(1)
            if changes[site] < temperature * run.random.exponential():
                assignment.move(site, partner)
                changes[site] = changes[partner] = 0.0
                if assignment.state.utility < run.best_utility():
                    run.place(assignment.is_open, assignment.nearest.total())
            if assignment.is_outgrown():
                assignment.reload()

    def _typical_rise(self) -> float:
        """The geometric mean of the uphill moves, which a few huge ones do not sway."""
        logs, count = 0.0, 0
        for site in range(len(self.changes)):
            if 0 < self.changes[site] < math.inf:
                logs += math.log(self.changes[site])
                count += 1
        return math.exp(logs / max(count, 1))


@dataclass(frozen=True)
class FacilitySwaps(Specialist):
    needs = Location
    starts_at_random = False

    hot: float = 0.3
    cold: float = 0.03
    patience: int = 30
    warm: float = 0.4
    growth: float = 1.0
    ranks: int = 6
    entries: int = 32_000_000

    def honours(self, constraints: Constraints) -> bool:
        return not (constraints.include or constraints.exclude)

    def searcher(self, n: int) -> _Search:
        space = space_of(self.constraints, n)
        assignment = new_assignment(self.problem.facilities, self.entries, self.ranks)
        return _Search(
            assignment, new_incumbent(assignment.nearest), np.zeros(n, np.bool_), np.zeros(n),
            (space.min_size, space.max_size), float(self.hot), float(self.cold), self.patience, float(self.warm), float(self.growth),
        )
