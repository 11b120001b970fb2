"""A penalty on broken rules whose weights adapt, with what each flip would add to it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.rules import Reals, Rules
from problems.kernels.compiled import Scalars, compiled
from problems.kernels.rule_sums import RuleSums, new_rule_sums
from problems.problem import Subset

_STEP = 1.1
_LOWEST, _HIGHEST = 1e-3, 1e6
"""The range of the pressure, in units of what a flip does to the objective."""
_MOVES_PER_STRESS = 20


@compiled
class Prices(NamedTuple):
    """The penalty is `state.pressure` times the sum of each rule's weight times its excess.

    Room below an upper limit earns `state.rebate` of that rate, as with a Lagrange multiplier.
    """

    rules: RuleSums
    starts: NDArray[np.int64]
    columns: NDArray[np.uint32]
    values: Reals
    """By rule."""
    weights: Reals
    signs: Reals
    """1 for an element that a flip adds, and -1 for a member."""
    deltas: Reals
    """What each flip adds to the sum."""
    state: Scalars

    def clear(self, nothing: Subset) -> None:
        self.rules.load(nothing)
        for element in range(len(nothing)):
            self.signs[element], self.deltas[element] = 1.0, 0.0
        for row in range(len(self.weights)):
            self.weights[row] = 1 / self.rules.units[row]
            self._add(row, self.weights[row])

    def flip(self, chosen: Subset, element: int) -> None:
        own = self.deltas[element]
        self.shift(element, 1.0, self.deltas)
        self.rules.flip(chosen, element)
        self.signs[element], self.deltas[element] = -self.signs[element], -own

    def shift(self, element: int, factor: float, scores: Reals) -> None:
        """Add to each score what the element's flip changes about the other's delta."""
        rules = self.rules
        for entry in range(rules.starts[element], rules.starts[element + 1]):
            row = rules.rows[entry]
            edge = self._edge(row)
            step, weight = self.signs[element] * rules.values[entry], factor * self.weights[row]
            base = _penalty(edge, step) - _penalty(edge, 0.0)
            start, stop = self.starts[row], self.starts[row + 1]
            values, columns = self.values[start:stop], self.columns[start:stop]
            if len(values) == len(scores):  # Apart, so that the loop is vectorised.
                for other in range(len(values)):
                    own = self.signs[other] * values[other]
                    change = _penalty(edge, step + own) - _penalty(edge, own)
                    scores[other] += weight * (change - base)
            else:
                for place in range(len(values)):
                    own = self.signs[columns[place]] * values[place]
                    change = _penalty(edge, step + own) - _penalty(edge, own)
                    scores[columns[place]] += weight * (change - base)

    def adapt(self, scale: float, moves: int) -> None:
        """Raise the pressure while a rule is broken, and now and then the weights of those."""
        is_broken = self.rules.state.violation > 0
        pressure = self.state.pressure * _STEP if is_broken else self.state.pressure / _STEP
        self.state.pressure = min(max(pressure, _LOWEST * scale), _HIGHEST * scale)
        if (
            is_broken
            and moves % (_MOVES_PER_STRESS + len(self.weights) // 256) == 0
            and len(self.weights) > 1
        ):
            for row in range(len(self.weights)):
                if self.rules.excess(row, self.rules.sums[row]):
                    self._add(row, 1 / self.rules.units[row])
                    self.weights[row] += 1 / self.rules.units[row]

    def _add(self, row: int, weight: float) -> None:
        edge = self._edge(row)
        for entry in range(self.starts[row], self.starts[row + 1]):
            own = self.signs[self.columns[entry]] * self.values[entry]
            change = _penalty(edge, own) - _penalty(edge, 0.0)
            self.deltas[self.columns[entry]] += weight * change

    def _edge(self, row: int) -> tuple[float, float, float]:
        """How far the rule's sum is above its upper limit, and below its lower, and the rebate."""
        rules, total = self.rules, self.rules.sums[row]
        return float(total - rules.upper[row]), float(rules.lower[row] - total), self.state.rebate


@compiled
def _penalty(edge: tuple[float, float, float], step: float) -> float:
    """Of a rule whose sum takes a step. `edge` is what `Prices._edge` gives."""
    above, below = edge[0] + step, edge[1] - step
    return (above if above > 0 else edge[2] * above) + (below if below > 0 else 0.0)


def new_prices(rules: Rules) -> Prices:
    return Prices(
        new_rule_sums(rules),
        rules.starts.copy(),
        rules.columns.astype(np.uint32),
        rules.values.astype(float),
        np.zeros(len(rules)),
        np.zeros(rules.n),
        np.zeros(rules.n),
        Scalars(pressure=0.0, rebate=0.0),
    )
