"""Tells the leaders of a noisy search apart, by successive halving (Karnin, Koren and Somekh)."""

import math
from collections.abc import Sequence

import numpy as np

from problems.problem import Subset
from runner.solving.result import Incumbent
from runner.solving.slow.metered import Metered

INCUMBENTS_PER_ANSWER = 32


def race(metered: Metered, answers: int, calls: int) -> list[Incumbent]:
    """The best subsets, each with a mean from calls after it has won, which luck cannot flatter."""
    for_race = calls - max(2 * answers, calls // 3)
    rounds = 0
    while (rounds + 1) * (answers << (rounds + 1)) <= for_race:
        if answers << rounds >= len(metered.incumbents):
            break
        rounds += 1
    subsets = [incumbent.subset for incumbent in metered.incumbents[: answers << rounds]]
    runners: list[tuple[Subset, list[float]]] = [(subset, []) for subset in subsets]
    end = metered.calls + calls
    for rounds_left in reversed(range(rounds)):
        _sample(metered, runners, for_race // rounds // len(runners))
        runners.sort(key=lambda runner: sum(runner[1]))
        del runners[answers << rounds_left :]
    fresh = (end - metered.calls) // len(runners)
    _sample(metered, runners, fresh)
    return [_summary(subset, values[-fresh:]) for subset, values in runners]


def _sample(metered: Metered, runners: Sequence[tuple[Subset, list[float]]], times: int) -> None:
    for subset, values in runners:
        for repeat in range(times):
            metered.caller.order(subset, len(values) + 1 + repeat)
    for subset, values in runners:
        for _ in range(times):
            values.append(metered.call(subset, len(values) + 1))


def _summary(subset: Subset, values: list[float]) -> Incumbent:
    if math.inf in values:
        return Incumbent(subset, math.inf)
    error = np.std(values, ddof=1) / math.sqrt(len(values))
    return Incumbent(subset, float(np.mean(values)), float(error))
