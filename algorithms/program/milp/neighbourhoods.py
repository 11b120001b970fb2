"""Which variables a step of large-neighbourhood search sets free, and how many."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from algorithms.program.milp.rounding import Bits
from algorithms.program.milp.submodel import Relaxation
from problems.data.rules import Reals, Rules

_FIRST_SIZE = 100
_GROWTH = 1.6
_HOPS = 3


@dataclass
class Neighbourhood:
    """One way to choose, with its size and its record."""

    follows_rows: bool
    """It prefers variables that share rows with a random one, and else follows the relaxation."""
    frees_zeros: bool
    """It fixes only ones, as suits rows that choose one of many."""
    share: float
    seconds: float = 0.0
    successes: int = 0

    def record(self, seconds: float, has_improved: bool, was_easy: bool) -> None:
        self.seconds += seconds
        self.successes += has_improved
        # The odds change, so that the share stays below 1.
        odds = self.share / (1 - self.share) * (_GROWTH if was_easy else 1 / _GROWTH)
        self.share = min(odds / (1 + odds), 0.99)


class Neighbourhoods:
    def __init__(self, rows: Rules, relaxation: Relaxation | None, random: Any) -> None:
        self._rows, self._relaxation, self._random = rows, relaxation, random
        self._lengths = np.maximum(np.diff(rows.starts), 1)
        self._degrees = np.maximum(np.bincount(rows.columns, minlength=rows.n), 1)
        share = float(np.clip(_FIRST_SIZE / rows.n, 0.1, 0.3))
        self._kinds = [Neighbourhood(False, False, share, successes=1)] if relaxation else []
        self._kinds += [Neighbourhood(True, True, 0.25), Neighbourhood(True, False, 2 * share)]
        self._kinds += [Neighbourhood(False, True, 0.25)]

    def choose(self, values: Bits, cost: int) -> tuple[Neighbourhood, Bits]:
        """The kind that has taken the least time per success, and the variables that it frees."""
        kind = min(self._kinds, key=lambda each: each.seconds / (1 + each.successes))
        keys = self._distances(values) if kind.follows_rows else self._doubts(values)
        ranked = np.flatnonzero(values | (not kind.frees_zeros))
        free = ~values & kind.frees_zeros
        free[ranked[np.argsort(keys[ranked])[: 1 + int(kind.share * len(ranked))]]] = True
        if relaxation := self._relaxation:  # No better answer can pay such a reduced cost.
            agrees = abs(relaxation.values - values) < 0.5
            free &= ~(agrees & (relaxation.reduced_costs > cost - relaxation.bound))
        return kind, free

    def _distances(self, values: Bits) -> Reals:
        """Low where a short walk through the rows, from a random member, is likely to end."""
        mass, rows, columns = np.zeros(len(values)), self._rows.row_of_entry, self._rows.columns
        mass[np.argmax(values + self._random.random(len(values)))] = 1
        for _ in range(_HOPS):
            at_rows = np.bincount(rows, (mass / self._degrees)[columns], len(self._rows))
            mass += np.bincount(columns, (at_rows / self._lengths)[rows], len(mass))
        return -(mass / self._degrees + 1e-30) * self._random.uniform(0.3, 1, len(values))

    def _doubts(self, values: Bits) -> Reals:
        """Low where the relaxation disagrees with the values, or nearly would."""
        noise = self._random.uniform(0.2, 1, len(values))
        if not (relaxation := self._relaxation):
            return noise
        typical = np.quantile(relaxation.reduced_costs, 0.05) + 1e-9
        slack = (relaxation.reduced_costs + typical) * noise
        return slack / (1 + 100 * abs(relaxation.values - values))
