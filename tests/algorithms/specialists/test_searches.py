"""The golden trajectories can fail: each specialist has to search, and each parameter tells."""

from dataclasses import fields

import pytest

from algorithms.run.engine import Engine
from problems.errors import InputError
from tests.algorithms.specialists.searches import (
    CHANGES,
    GROUNDS,
    PARAMETERS,
    SEARCHES,
    SPECIALISTS,
    before_and_after,
    budget_of,
    courses,
    problem_of,
)
from tests.everything import PROBLEM_NAMES, sample


def runs_on(problem, specialist):
    try:
        Engine(problem, specialist, "fair", 1, allow_compiling=False)
    except InputError:
        return False
    return True


@pytest.mark.parametrize("name", SPECIALISTS)
def test_a_specialist_has_an_instance_of_every_problem_that_it_serves(name):
    served = {type(each) for each in map(sample, PROBLEM_NAMES) if runs_on(each, SPECIALISTS[name])}
    searched = {type(problem_of(key)) for key, each in GROUNDS.items() if name in each.specialists}
    # It may decline the sample of the only problem that it serves.
    assert searched, "Give it an instance in GROUNDS."
    # These reach most problems through code that another ground has, such as the linear model.
    assert served <= searched or name in ("ProgramWeighting", "SwapTabu")


@pytest.mark.parametrize(("ground", "name"), SEARCHES)
def test_the_best_subset_is_not_found_at_once(ground, name):
    runs = courses(problem_of(ground), SPECIALISTS[name], budget_of(name), ["fair"])
    assert max(run["trace_evaluations"][-1] for run in runs) > 1000


@pytest.mark.parametrize(("name", "parameter"), PARAMETERS)
def test_every_parameter_changes_the_trajectory(name, parameter):
    before, after = before_and_after(name, parameter)
    differs = before != after  # Out of the assertion, which would print both in full.
    assert differs, f"It makes no difference: {CHANGES[name][parameter]}"


def test_no_change_is_of_a_parameter_that_is_gone():
    listed = {(name, parameter) for name in CHANGES for parameter in CHANGES[name]}
    assert listed <= {(name, f.name) for name, each in SPECIALISTS.items() for f in fields(each)}
