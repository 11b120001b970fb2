import itertools
import json

import numpy as np
import pytest

from problems.errors import InputError
from problems.function import FunctionProblem
from runner.cli import main
from runner.study.prediction import Case, predict
from runner.study.traits import Traits, measure, traits_of


def test_the_traits_are_what_their_definitions_say():
    random = np.random.default_rng(0)
    ends, best = random.random((12, 9)) < 0.3, random.random(9) < 0.3
    utilities, ties = (ends != best).sum(axis=1) ** 2.0, random.integers(9, size=12)
    optima = [index for index in range(12) if index % 3 < 2]
    pairs = list(itertools.combinations(ends[optima], 2))
    duels = [np.sign(utilities[o] - child) for o in optima for child in utilities[2::3]]
    found = traits_of(ends, utilities, ties, best)
    assert found.distance == pytest.approx(np.mean([a != b for a, b in pairs]))
    assert found.agreement == pytest.approx(
        np.hstack([(a == best)[a == b] for a, b in pairs]).mean()
    )
    assert found.offspring == pytest.approx((1 + np.mean(duels)) / 2)
    assert found.plateau == pytest.approx(ties[optima].mean() / 9)
    assert found.correlation == pytest.approx(1)


def test_a_linear_utility_has_one_optimum_and_an_ignored_element_is_a_plateau():
    single = measure(FunctionProblem(lambda subset: int(subset.sum()), 6), 500)
    assert single == Traits(single.optima, 0, None, 0, 1, 0.5)
    assert measure(FunctionProblem(lambda subset: int(subset[1:].sum()), 2), 2500).plateau == 0.5


def test_a_budget_too_small_to_measure_with_is_refused():
    with pytest.raises(InputError, match="Raise budget"):
        measure(FunctionProblem(lambda subset: int(subset.sum()), 6), 20)


def test_the_command_measures_a_users_function(tmp_path, capsys):
    (tmp_path / "problem").mkdir()
    (tmp_path / "problem/ones.yaml").write_text("_target_: traits_ones.ones\nn: 5\n")
    (tmp_path / "traits_ones.py").write_text("def ones(subset):\n    return subset.sum()\n")
    arguments = ["traits", "problem=ones", "budget=400", "--config-dir", str(tmp_path)]
    assert main([*arguments, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["distance"] == 0
    assert main([*arguments, "size=2"]) == 2


def test_a_predictor_is_judged_on_the_cases_that_it_was_not_fitted_to():
    def cases(slope):
        shares = np.linspace(0, 1, 6)
        return [Case(f"p{x}", "", Traits(9, x, 0, 0, 0, 0), np.exp(slope * x)) for x in shares]

    right, wrong = (predict(["distance"], cases(2), cases(slope)) for slope in (2, -2))
    assert (right.correlation, right.explained) == pytest.approx((1, 1))
    assert (wrong.fitted_correlation, wrong.correlation) == pytest.approx((1, -1))
    assert wrong.explained < 0
