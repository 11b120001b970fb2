import pytest

from runner.config.keywords import invocation_of
from runner.config.settings import read_request
from runner.study.races import Races
from runner.study.speeds import OVERALL, speeds


def test_the_test_set_shares_no_instance_or_seed_with_what_was_tuned_or_fitted_on():
    test, development, dials = (
        read_request(invocation_of({"experiment": name})).problems
        for name in ("study", "study_development", "study_dials")
    )
    seen = {instance for problem in (*development, *dials) for instance in problem.instances}
    for problem in test:
        assert not seen & set(problem.instances)
        assert not set(problem.seeds) & set(development[0].seeds)


@pytest.mark.slow
def test_a_race_has_targets_that_its_pilot_reaches(tmp_path):
    runs = Races(tmp_path, ["executor=local"]).run(
        "race",
        ["shc"],
        problem="knapsack",
        instances=["random_knapsack:n10"],
        algorithms=["shc", "compset_shc"],
        budget=100_000,
        seeds=3,
    )
    assert all(runs["solved"].to_pylist())
    spent = runs["evaluations"].to_pylist()
    ratio = speeds(runs, "compset_shc", "shc")[OVERALL].ratio
    assert ratio == pytest.approx(sum(spent[:3]) / sum(spent[3:]))
