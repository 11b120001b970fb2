"""Holds whole runs to the promises that make algorithms comparable."""

import copy
from dataclasses import fields
from itertools import product
from typing import Any

import numpy as np

from algorithms.algorithm import Algorithm
from algorithms.contract.kernel_checks import AuditedKernel
from algorithms.contract.violation import Violation, members
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import PROTOCOLS, Engine
from algorithms.run.outcome import Outcome
from problems.judge import is_below
from problems.kernels.same_utility import same_utility
from problems.problem import Problem

_BUDGET = 400
_MOST_ENUMERATED = 12


def check_runs(problem: Problem, algorithm: Algorithm) -> None:
    for seed, protocol in enumerate(PROTOCOLS):
        case = f"With protocol={protocol}, seed={seed} and budget={_BUDGET}"
        plain = Engine(_audited(problem), algorithm, protocol, _BUDGET, allow_compiling=False)
        expected = plain.run(seed)
        _check_outcome(problem, algorithm, expected, case)
        check_bound(problem, expected.bound, case)

        engine = Engine(problem, algorithm, protocol, _BUDGET)
        how = "compiled and uncompiled runs" if engine.kernel_key else "two runs"
        _check_equal(expected, engine.run(seed), f"{case}, {how} differ")
        engine.run(seed + 100)
        _check_equal(expected, engine.run(seed), f"{case}, a run differs when it follows others")

        if algorithm.starts_at_random:
            start = Engine(problem, algorithm, protocol, 1).run(seed)
            common = Engine(problem, HillClimbing(), protocol, 1, allow_compiling=False).run(seed)
            _check_equal(common, start, f"{case}, the run does not begin with run.restart()")

        for budget in (2, 3, 37):
            short = Engine(problem, algorithm, protocol, budget).run(seed)
            _check_outcome(problem, algorithm, short, f"With seed={seed} and budget={budget}")
        if problem.penalty_is_strict or problem.feasible(expected.best_subset):
            _check_target(problem, algorithm, protocol, seed, expected, case)


def _audited(problem: Problem) -> Problem:
    def kernel(scans: bool) -> Any:
        unchecked = problem.kernel(scans)
        return None if unchecked is None else AuditedKernel(unchecked, problem)

    return _with_method(problem, "kernel", kernel)


def _with_method(problem: Problem, name: str, replacement: Any) -> Problem:
    changed = copy.copy(problem)
    object.__setattr__(changed, name, replacement)
    return changed


def _check_outcome(problem: Problem, algorithm: Algorithm, outcome: Outcome, case: str) -> None:
    is_below_bound = outcome.bound is not None and outcome.bound > outcome.best_utility
    if is_below_bound and problem.feasible(outcome.best_subset):
        raise Violation(
            f"{case}, the search proved that no U is below {outcome.bound}, "
            f"yet {members(outcome.best_subset)} has U = {outcome.best_utility}."
        )
    if outcome.ended_by == "gave_up" and not algorithm.may_give_up:
        raise Violation(
            f"{case}, the run ended after {outcome.evaluations} evaluations. "
            "A search must go on until run.over()."
        )
    rescored = problem.utility(outcome.best_subset)
    if not same_utility(rescored, outcome.best_utility):
        raise Violation(
            f"{case}, the best subset {members(outcome.best_subset)} was recorded with "
            f"U = {outcome.best_utility}, but its from-scratch utility is {rescored}."
        )


def check_bound(problem: Problem, bound: float | None, case: str) -> None:
    """On a small instance, hold a proof against every subset."""
    if bound is None or problem.n > _MOST_ENUMERATED:
        return
    for subset in map(np.array, product([False, True], repeat=problem.n)):
        if is_below(utility := problem.utility(subset), bound) and problem.feasible(subset):
            raise Violation(
                f"{case}, the search proved that no U is below {bound}, "
                f"yet {members(subset)} has U = {utility}."
            )


def _check_target(
    problem: Problem, algorithm: Algorithm, protocol: str, seed: int, free: Outcome, case: str
) -> None:
    """Check that aiming for a run's best ends it at the evaluation that found it."""
    aiming = _with_method(problem, "target", lambda optimum: optimum)
    aimed = Engine(aiming, algorithm, protocol, _BUDGET, free.best_utility).run(seed)
    if not aimed.solved or aimed.evaluations != free.trace_evaluations[-1]:
        raise Violation(
            f"{case}, U = {free.best_utility} is reached at evaluation "
            f"{free.trace_evaluations[-1]}, but as a target it ends the run at {aimed.evaluations}."
        )


def _check_equal(expected: Outcome, actual: Outcome, complaint: str) -> None:
    for field in fields(Outcome):
        if field.name.endswith("_seconds"):
            continue
        one, other = getattr(expected, field.name), getattr(actual, field.name)
        if field.name in ("best_utility", "trace_utility"):
            pairs = zip(np.ravel(one), np.ravel(other), strict=True)
            equal = np.shape(one) == np.shape(other) and all(same_utility(*p) for p in pairs)
        else:
            equal = np.array_equal(one, other)
        if not equal:
            if field.name == "best_subset":
                one, other = members(one), members(other)
            raise Violation(
                f"{complaint}: {field.name} is {one} in one and {other} in the other. Look for "
                "random numbers from outside run.random or run.rng, such as np.random's, arrays "
                "that are not reset, or overflow."
            )
