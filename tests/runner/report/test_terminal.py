import io
import re
import sys

import pytest
from rich.cells import cell_len

from runner.report import wording
from runner.report.findings import Findings
from runner.report.terminal import print_summary
from tests.runner.analysis.made_up import TS, cell, store, wrapper
from tests.runner.paper.test_agreement import HAMMING


@pytest.fixture
def summary(tmp_path, capsys):
    def printed(*cells, cell_ids=None):
        print_summary(Findings(store(tmp_path, *cells)), cell_ids)
        return capsys.readouterr().out

    return printed


def test_a_small_table(summary):
    assert summary(
        cell([10, 30], instance="g10"),
        cell([1000, 1000], instance="g9"),
        cell([4], instance="g10", **wrapper()),
    ).splitlines()[:12] == [
        "",
        "max_clique, fair protocol, budget 1,000: 2 runs a cell",
        "Successes and mean evaluations:",
        "instance      shc  compset_shc",
        "------------------------------",
        "g9        0 1.00k",
        "g10       2    20        1/1 4",
        "",
        "Feasible runs and their mean clique size (higher is better):",
        "instance  shc  compset_shc",
        "--------------------------",
        "g9        2 4",
    ]


@pytest.mark.parametrize("name", ["g", "a" * 22, "b" * 200, "図" * 11, "図" * 60])
@pytest.mark.parametrize("algorithm", ["compset_shc", "x" * 100, "探" * 30])
def test_twelve_algorithms_and_long_names_fit_and_lose_nothing(summary, name, algorithm):
    text = summary(
        *(cell([701 + i], instance=name, algorithm=f"{algorithm}{i}") for i in range(12))
    )
    assert max(map(cell_len, text.splitlines())) <= 80
    assert sorted(re.findall(r"\b7\d\d\b", text.partition("\nOn ")[0])) == [
        str(701 + i) for i in range(12)
    ]
    assert name in text.replace("\n", "")


def test_names_cannot_steer_the_terminal(summary):
    text = summary(cell([1], instance="\x1b[2J[bold]\n", algorithm="a\u202e\x9b", problem="p\r"))
    assert text.replace("\n", "").isprintable()
    assert r"\x1b[2J[bold]\n" in text


def test_a_terminal_that_knows_only_ascii(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    print_summary(Findings(store(tmp_path, cell([1000], instance="é", feasible=False))))
    assert rb"\xe9" in sys.stdout.buffer.getvalue()


def test_only_the_cells_asked_for_are_shown(summary):
    current = cell([5], budget=2000)
    text = summary(cell([5]), current, cell_ids=current["cell_id"].to_pylist())
    assert "budget 2,000" in text
    assert "1,000" not in text
    assert "earlier sweeps" in text


def test_a_long_table_is_cut_and_says_so(summary):
    text = summary(*(cell([5], instance=f"g{i}") for i in range(103)))
    assert "... and 3 more instances, in summary.csv.\n" in text


def test_the_agreement_is_also_counted_without_cells_that_nobody_solves(summary):
    hopeless = HAMMING | {"algorithm": "ts", "params": TS}
    text = " ".join(summary(cell([5] * 100, **HAMMING), cell([10**7] * 100, **hopeless)).split())
    assert "1 of 2 cells agree with the paper (50.0%)." in text
    assert "Without the 1 where neither has a success, 0 of 1 do." in text
    assert "were chosen to fit its tables" in text


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (1, "1"),
        (999.4, "999"),
        (999.6, "1.00k"),
        (12_345, "12.3k"),
        (999_600, "1.00M"),
        (1e7, "10.0M"),
    ],
)
def test_compact_counts(count, text):
    assert wording.compact(count) == text
