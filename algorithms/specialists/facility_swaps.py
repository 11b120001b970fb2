"""Annealing by the best swap of each site, with recombination, for facility location."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, Specialist, compiled, require_between, require_count
from algorithms.operators.subsets import copy_subset, fill_subset
from algorithms.specialists.facilities.assignment import Assignment, new_assignment
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.forms.facilities import Location
from problems.problem import Subset

_NONE = -1


@compiled
class _Search(NamedTuple):
    assignment: Assignment
    least: int
    most: int
    hot: float
    cold: float
    growth: float
    skip: float
    relinks: int
    changes: NDArray[np.float64]
    """What each site's best move would have added to U, when it was last priced."""
    elite: NDArray[np.bool_]
    elite_utilities: NDArray[Any]
    pending: NDArray[np.int64]
    waypoint: Subset
    state: Scalars

    def search(self, run: Run) -> None:
        self._start(run)
        self._descend(run)
        self.state.elite_count = 0
        self._admit()
        sweeps = 4.0
        while not run.over():
            self._anneal(run, int(sweeps))
            self._descend(run)
            self._admit()
            for _ in range(self.relinks):
                if self._relink(run, self.elite[run.random.below(self.state.elite_count)]):
                    self._descend(run)
                    self._admit()
            sweeps += self.growth * math.sqrt(sweeps)

    def _start(self, run: Run) -> None:
        is_open = self.assignment.is_open
        if run.has_start():
            copy_subset(run.start, is_open)
        else:
            fill_subset(is_open, False)
            for drawn in range(max(self.least, 1)):
                is_open[run.draw(drawn)] = True
        self.assignment.reload()
        run.place(is_open, self.assignment.state.utility)
        for site in range(len(is_open)):
            self.changes[site] = 0.0

    def _descend(self, run: Run) -> None:
        """Make improving moves until a whole sweep finds none."""
        assignment = self.assignment
        while not run.over():
            assignment.resum()
            before = assignment.state.utility
            self._sweep(run, 0.0, math.inf)
            if assignment.nearest.total() >= before:
                return

    def _anneal(self, run: Run, sweeps: int) -> None:
        logs, count = 0.0, 0
        for site in range(len(self.changes)):
            if 0 < self.changes[site] < math.inf:
                logs += math.log(self.changes[site])
                count += 1
        scale = math.exp(logs / max(count, 1))
        for sweep in range(sweeps):
            if run.over():
                return
            temperature = scale * self.hot * (self.cold / self.hot) ** (sweep / (sweeps - 1))
            self._sweep(run, temperature, self.skip * temperature)

    def _sweep(self, run: Run, temperature: float, cutoff: float) -> None:
        for drawn in range(len(self.changes)):
            site = run.draw(drawn)
            if self.changes[site] > cutoff and run.random.below(8):
                continue
            if run.over():
                return
            change, partner = self._best_move(site)
            self.changes[site] = change
            run.spend(1)
            if change < temperature * run.random.exponential():
                self._move(run, site, partner)
                self.changes[site] = 0.0
                if partner != _NONE:
                    self.changes[partner] = 0.0
            if self.assignment.is_outgrown():
                self.assignment.reload()

    def _best_move(self, site: int) -> tuple[float, int]:
        assignment = self.assignment
        size = assignment.size()
        if assignment.is_open[site]:
            return float(assignment.losses[site]) if size > self.least else math.inf, _NONE
        change, leaving, loss = assignment.price(site)
        if size == 0 or (size < self.most and loss > 0):
            return float(change), _NONE
        return float(change + loss), leaving

    def _move(self, run: Run, site: int, partner: int) -> None:
        assignment = self.assignment
        assignment.flip(site)
        if partner != _NONE:
            assignment.flip(partner)
        if assignment.state.utility < run.best_utility():
            assignment.state.utility = assignment.nearest.total()
            run.place(assignment.is_open, assignment.state.utility)

    def _admit(self) -> None:
        utility, worst = self.assignment.nearest.total(), 0
        for place in range(self.state.elite_count):
            if self.elite_utilities[place] == utility:
                return
            if self.elite_utilities[place] > self.elite_utilities[worst]:
                worst = place
        if self.state.elite_count < len(self.elite):
            worst = self.state.elite_count
            self.state.elite_count += 1
        elif utility > self.elite_utilities[worst]:
            return
        self.elite_utilities[worst] = utility
        copy_subset(self.assignment.is_open, self.elite[worst])

    def _relink(self, run: Run, guide: Subset) -> bool:
        return False


@dataclass(frozen=True)
class FacilitySwaps(Specialist):
    needs = Location
    starts_at_random = False

    hot: float = 0.1
    cold: float = 0.02
    growth: float = 1.0
    skip: float = 8.0
    relinks: int = 0
    elite: int = 8
    entries: int = 32_000_000

    def honours(self, constraints: Constraints) -> bool:
        return not (constraints.include or constraints.exclude)

    def searcher(self, n: int) -> _Search:
        data, space = self.problem.facilities, space_of(self.constraints, n)
        return _Search(
            new_assignment(data, self.entries), space.min_size, space.max_size,
            float(self.hot), float(self.cold), float(self.growth), float(self.skip), self.relinks,
            np.zeros(n), np.zeros((self.elite, n), np.bool_), np.zeros(self.elite, data.opening.dtype),
            np.zeros(n, np.int64), np.zeros(n, np.bool_), Scalars(elite_count=0),
        )
