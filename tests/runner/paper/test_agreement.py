import csv

import pytest

from runner import analysis
from runner.analysis.sample import CellKey
from runner.config import load_plan
from runner.paper.published import Published, published_for
from runner.store.manifest import cell_columns
from tests.runner.analysis.made_up import cell

BUDGET = 10**7
# The paper has 62 successes and a mean of 6,716,761 here.
HAMMING = {
    "instance": "hamming10-4",
    "n": 1024,
    "optimum": 40.0,
    "protocol": "published",
    "budget": BUDGET,
}


@pytest.mark.parametrize(
    ("successes", "length", "agrees"),
    [
        (37, 10**6, True),
        (36, 10**6, False),
        (87, 5 * 10**6, True),
        (88, 5 * 10**6, False),
        (66, 1, True),
        (67, 1, False),
    ],
)
def test_the_edges_of_agreement(successes, length, agrees):
    table = cell([length] * successes + [BUDGET] * (100 - successes), **HAMMING)
    (row,) = analysis.against_paper(table).to_pylist()
    assert (row["published_successes"], row["published_mean_evaluations"]) == (62, 6_716_761)
    assert row["agrees"] is agrees


@pytest.mark.parametrize(("mean", "agrees"), [(162, True), (163, False)])
def test_twice_the_published_mean_still_agrees_with_few_runs(mean, agrees):
    table = cell([mean] * 5, **HAMMING | {"instance": "johnson8-2-4", "n": 28, "optimum": 4.0})
    assert analysis.against_paper(table)["agrees"].to_pylist() == [agrees]


@pytest.mark.parametrize(
    "change",
    [
        {"protocol": "fair"},
        {"budget": 10**6},
        {"time_limit": 5.0},
        {"n": 1000},
        {"optimum": 39.0},
        {"params": {"stagnation": 10}},
        {"problem_params": '{"penalty":"graded"}'},
        {"algorithm": "mine"},
        {"problem": "independent_set"},
    ],
)
def test_other_settings_are_not_compared(change):
    assert analysis.against_paper(cell([5], **HAMMING | change)).num_rows == 0


def test_every_cell_of_the_paper_experiment_finds_its_published_figures(shared, monkeypatch):
    monkeypatch.setenv("RUNNER_INSTANCES", str(shared / "instances"))
    cells = [CellKey(**cell_columns(each)) for each in load_plan(["+experiment=paper"]).cells]
    with (shared / "paper" / "published.csv").open() as file:
        expected = {
            (row["problem"], row["instance"], row["algorithm"]): Published(
                int(row["successes"]), int(row["mean_evaluations"]), row["significance"] or None
            )
            for row in csv.DictReader(file)
        }
    assert {(c.problem, c.instance, c.algorithm): published_for(c) for c in cells} == expected
