from dataclasses import dataclass
from typing import NamedTuple

import pytest

from algorithms.algorithm import Descent
from algorithms.annealing import Annealing
from algorithms.compset import Compset
from algorithms.hill_climbing import HillClimbing
from algorithms.tabu import TabuSearch
from problems.errors import InputError
from tests.algorithms.scripted import rugged, watch

EVERYTHING = frozenset(range(6))


class Script(NamedTuple):
    moves: object

    def descend(self, run):
        for element in next(self.moves):
            run.move(element, run.probe(element))


@dataclass(frozen=True)
class Scripted(Descent):
    """Each descent applies the next list of operators."""

    moves: tuple

    def descent(self, n):
        return Script(iter(self.moves))


def test_two_rounds_worked_by_hand():
    # Round 1: S applies 0, 1, 2 and its complement 1, 2, 3, so C = {1, 2} is undone on both sides.
    # Round 2: S's side applies 3, which the other side applied in round 1, so C = {3}.
    # Round 3: nothing more is applied, {0} and {} agree, and the search restarts.
    script = Scripted(([0, 1, 2], [1, 2, 3], [3], [], [], [], []))
    outcome, seen = watch(Compset(script), len, 6, budget=14)
    s, not_s = seen[0], EVERYTHING - seen[0]
    assert seen[:13] == [
        *(s, s ^ {0}, s ^ {0, 1}, s ^ {0, 1, 2}),
        *(not_s, not_s ^ {1}, not_s ^ {1, 2}, not_s ^ {1, 2, 3}),
        *(s ^ {0}, s ^ {0, 3}, not_s ^ {3}),
        *(s ^ {0}, not_s),
    ]
    assert (outcome.eliminations, outcome.operators_reversed, outcome.restarts) == (2, 3, 1)


@pytest.mark.parametrize(("protocol", "rounds"), [("fair", [4, 4, 4]), ("published", [4, 3, 3])])
def test_a_cycle_is_left_after_stagnant_rounds(protocol, rounds):
    """Only the round that sets the reference is not stale, and `published` sets it once."""
    cycling = Compset(Scripted(([0],) * 100), stagnation=3)
    for restarts in range(3):
        budget = 4 * sum(rounds[: restarts + 1])
        assert watch(cycling, lambda members: 0, 6, budget, protocol)[0].restarts == restarts
        assert watch(cycling, lambda members: 0, 6, budget + 1, protocol)[0].restarts > restarts


def test_the_control_flips_as_many_elements_but_other_ones():
    flipped = set()
    for seed in range(20):
        control = Compset(Scripted(([0, 1], [0, 1], [], [])), random_conflicts=True)
        _, seen = watch(control, len, 6, budget=8, seed=seed)
        assert len(seen[2] ^ seen[6]) == 2
        assert seen[2] ^ seen[6] == seen[5] ^ seen[7]
        flipped |= seen[2] ^ seen[6]
    assert flipped == EVERYTHING


@pytest.mark.parametrize("base", [HillClimbing(5), TabuSearch(2, 3)])
def test_the_first_descent_is_the_base_search_s(base):
    utility = rugged(10, levels=20)
    _, alone = watch(base, utility, 10, 300)
    _, wrapped = watch(Compset(base), utility, 10, 300)
    first = next(b for b in range(1, 300) if watch(base, utility, 10, b + 1)[0].restarts)
    assert wrapped[:first] == alone[:first]
    assert wrapped[first] == frozenset(range(10)) - alone[0]


def test_annealing_is_refused_with_the_reason():
    with pytest.raises(InputError, match="wanders far from its start"):
        Compset(Annealing())
