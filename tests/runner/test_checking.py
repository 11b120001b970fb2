from pathlib import Path

import pytest

from problems.errors import InputError
from runner.checking import pairs_to_check
from runner.config.library import Library

EXAMPLES = Library.including([Path(__file__).resolve().parents[2] / "examples"])


def pairs(*words):
    return {(t.algorithm.name, t.instance.problem_name) for t in pairs_to_check(EXAMPLES, words)}


@pytest.mark.parametrize("word", ["densest_part", "problem=densest_part"])
def test_a_problem_meets_the_built_in_algorithms(word):
    assert pairs(word) == {(name, "densest_part") for name in ("shc", "ts", "compset_shc")}


@pytest.mark.parametrize("word", ["tournament", "algorithm=tournament", "algorithms=[tournament]"])
def test_a_descent_meets_the_built_in_problems_alone_and_wrapped(word):
    assert pairs(word) == {
        (name, problem)
        for name in ("tournament", "compset_tournament")
        for problem in ("sat", "max_clique", "knapsack")
    }


def test_without_a_name_every_plugin_is_tested():
    assert {t.tested for t in pairs_to_check(EXAMPLES, [])} == {
        "densest_part",
        "random_flips",
        "square_roots",
        "tournament",
    }


def test_an_algorithm_is_never_blamed_for_a_plugin_problem():
    assert ("tournament", "densest_part") not in pairs()


def test_instances_replace_the_samples():
    chosen = pairs_to_check(EXAMPLES, ["densest_part", "instances=[hamming6-4]"])
    assert {pair.instance.instance_name for pair in chosen} == {"hamming6-4"}


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'densest_part'"):
        pairs("densestpart")
