"""Annealing by each site's best swap, with crossover and restarts, for facility location."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Specialist, compiled, require_between, require_count
from algorithms.operators.subsets import copy_subset, fill_subset
from algorithms.specialists.facilities.assignment import Assignment, new_assignment
from algorithms.specialists.facilities.crossover import Parent, new_parent
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.errors import InputError
from problems.forms.facilities import Location
from problems.problem import Subset

_MOST_ENTRIES = 32_000_000
"""Of all catchments together, at 12 bytes each."""
_STARTS_PER_ANNEALED = 4
"""The other starts only descend, as anneals pass over narrow basins."""
_FIRST_SWEEPS = 6
_LEAST_HEAT = 0.45
"""As a share of `hot`. Milder anneals leave small regions for the crossover to choose from."""
_SITES_PER_ANNEAL = 4
"""With few open sites, a restart changes more than an anneal does, and so comes sooner."""
_HOPELESS = 8.0
_SECOND_CHANCE = 16
"""A site whose move last cost over `_HOPELESS` temperatures is tried once in this many sweeps."""


@compiled
class _Search(NamedTuple):
    assignment: Assignment
    incumbent: Parent
    """The best since the last restart."""
    champion: Parent
    """The best before it."""
    child: Subset
    changes: NDArray[np.float64]
    """What each site's best move would have added to U, when it was last priced."""
    sizes: tuple[int, int]
    hot: float
    cold: float
    patience: int

    def search(self, run: Run) -> None:
        nearest, is_open = self.assignment.nearest, self.assignment.is_open
        starts, has_child = 0, run.has_start()
        copy_subset(run.start, self.child)
        while starts == 0 or not run.over():
            self._restart(run, has_child)
            self._improve(run, has_child | (starts % _STARTS_PER_ANNEALED == 0))
            if starts == 0:
                self.champion.keep(nearest, is_open)
            has_child = self.champion.cross(nearest, is_open, self.sizes, self.child)
            if nearest.total() < self.champion.state.utility:
                self.champion.keep(nearest, is_open)
            starts += 1

    def _restart(self, run: Run, has_child: bool) -> None:
        is_open = self.assignment.is_open
        if has_child:
            copy_subset(self.child, is_open)
        else:
            fill_subset(is_open, False)
            for drawn in range(max(self.sizes[0], 1)):
                is_open[run.draw(drawn)] = True
        self.assignment.reload()
        run.place(is_open, self.assignment.state.utility)

    def _improve(self, run: Run, anneals: bool) -> None:
        """Anneal the incumbent and cross it with the result, until that has long gained nothing."""
        assignment, incumbent = self.assignment, self.incumbent
        lowest, sweeps, idle, is_new = assignment.state.utility, _FIRST_SWEEPS, -1, True
        while idle < min(self.patience, 1 + assignment.size() // _SITES_PER_ANNEAL):
            self._anneal(run, sweeps * (not is_new))  # A new start or child only descends.
            if run.over() or not anneals:
                return
            if is_new:
                is_new = False
            else:
                is_new = incumbent.cross(
                    assignment.nearest, assignment.is_open, self.sizes, self.child
                )
                assignment.go_to(self.child)
                self._offer(run)
                sweeps += 1
            incumbent.keep(assignment.nearest, assignment.is_open)
            idle = 0 if assignment.state.utility < lowest else idle + 1
            lowest = min(lowest, assignment.state.utility)

    def _anneal(self, run: Run, sweeps: int) -> None:
        """Cool for this many sweeps, and then descend until a full sweep gains nothing."""
        assignment, sweep = self.assignment, 0
        heat = max(self.hot * _LEAST_HEAT ** run.random.uniform(), self.cold)
        temperature = heat * self._typical_rise() if sweeps else 0.0
        cooling, hopeless = (self.cold / heat) ** (1 / max(sweeps - 1, 1)), math.inf
        while not run.over():
            before = assignment.state.utility
            self._sweep(run, temperature, hopeless)
            assignment.resum()
            sweep += 1
            temperature = temperature * cooling if sweep < sweeps else 0.0
            if sweep <= sweeps or assignment.state.utility < before:
                hopeless = _HOPELESS * max(temperature, self.cold * self._typical_rise())
            elif hopeless < math.inf:
                hopeless = math.inf
            else:
                return

    def _sweep(self, run: Run, temperature: float, hopeless: float) -> None:
        """Give each site, in random order, the chance to make its best move."""
        assignment, changes = self.assignment, self.changes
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
                self._offer(run)
            if assignment.is_outgrown():
                assignment.reload()

    def _offer(self, run: Run) -> None:
        if self.assignment.state.utility < run.best_utility():
            run.place(self.assignment.is_open, self.assignment.nearest.total())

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
    """Opens, closes and swaps sites. No `Descent`: it starts at a size that is allowed."""

    needs = Location
    starts_at_random = False

    hot: float = 0.25
    cold: float = 0.04
    """The highest and the last temperature of an anneal, as shares of a typical uphill move."""
    patience: int = 15
    """It restarts after at most this many anneals without a gain."""

    def __post_init__(self) -> None:
        require_between(self, "hot", above=0)
        require_between(self, "cold", above=0)
        require_count(self, "patience", least=1)
        if self.cold > self.hot:
            raise InputError(f"cold={self.cold} is above hot={self.hot}. Change one of them.")

    def honours(self, constraints: Constraints) -> bool:
        return not (constraints.include or constraints.exclude)

    def searcher(self, n: int) -> _Search:
        space = space_of(self.constraints, n)
        assignment = new_assignment(self.problem.facilities, _MOST_ENTRIES)
        return _Search(
            assignment,
            incumbent=new_parent(assignment.nearest),
            champion=new_parent(assignment.nearest),
            child=np.zeros(n, np.bool_),
            changes=np.zeros(n),
            sizes=(space.min_size, space.max_size),
            hot=self.hot,
            cold=self.cold,
            patience=self.patience,
        )
