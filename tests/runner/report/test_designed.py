"""The paper's table, against figures that are worked out by hand."""

import numpy as np
import pytest

import runner
from runner.cli import main
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.designed import designed_table
from runner.report.terminal import summary_lines
from tests.runner.analysis.made_up import cell, store

PM, DAGGER, DASH = "\N{PLUS-MINUS SIGN}", "\N{DAGGER}", "\N{EN DASH}"


def found(algorithm, instance, objective, seconds=1.0, **columns):
    count = len(objective)
    traces = {"trace_length": 1, "trace_seconds": [[seconds]] * count, "cpu_seconds": 9.0}
    named = {"algorithm": algorithm, "instance": instance, "optimum": None}
    return cell([1000] * count, objective=objective, **named | traces | columns)


@pytest.fixture
def folder(tmp_path):
    return store(
        tmp_path,
        found("a", "g1", [10, 8], 2.0),
        found("b", "g1", [9, 9], 3.0),
        found("a", "g2", [20, 20], 4.0),
        found("b", "g2", [10, 12], 0.5),
        found("a", "h1", [5, 5], 1.0),
        found("b", "h1", [6, 7], 0.1, feasible=[True, False]),
    )


def lines(folder, **view):
    findings = Findings(folder, **view)
    table = designed_table(findings.blocks[0], findings.view)
    texts = ([f"*{e.text}" if e.style == "best" else e.text for e in row] for row in table.rows)
    return ["|".join(row) for row in texts]


def test_winners_are_bold_and_neither_failing_nor_a_quick_bad_answer_wins(folder):
    assert [line.split("|", 2)[2] for line in lines(folder)] == [
        f"10|*10|*9 {PM} 1.4|*1|*2|9|*9 {PM} 0|0|3",
        f"20|*20|*20 {PM} 0|*2|*4|12|11 {PM} 1.4|0|0.5",
        f"6|5|*5 {PM} 0|0|*1|*6|6{DAGGER}|*1|0.1{DAGGER}",
    ]


def test_each_part_of_a_split_table_has_the_size_and_the_best_value(folder):
    findings = Findings(folder, columns=["best", "worst"])
    parts = designed_table(findings.blocks[0], findings.view).narrowed(2)
    assert [[entry.text for entry in part.rows[1][2:]] for part in parts] == [
        ["20", "20", "20"],
        ["20", "12", "10"],
    ]


def test_groups_and_totals(folder):
    view = {"columns": ["best", "gap"], "groups": "family", "totals": ["sum", "wins"]}
    shown = lines(folder, **view)
    assert [line.partition("|")[0] for line in shown] == [
        *("g", "g1", "g2", "sum", "wins", "h", "h1", "sum", "wins", "overall sum", "overall wins")
    ]
    assert shown[3:5] == ["sum|||*30|*10%|21|55%", "wins|||*2|*2|0|1"]
    named = {"groups": {"last": "g2", "first": ["g1", "h*"]}, "collapse": True}
    assert lines(folder, columns=["worst"], **named) == [
        "last|1|*20|10",
        f"first|2|*6.5|7.5{DAGGER}",
    ]


def test_a_total_needs_every_instance(tmp_path):
    store(tmp_path, found("a", "g", [1]), found("a", "h", [9]), found("b", "g", [8]))
    assert lines(tmp_path, columns=["best"], totals=["mean"])[-1] == f"mean|||*5|{DASH}"


def test_the_shell_and_python_give_one_table(folder):
    words = ["--columns", "best=f*", "mean_sd", "--rename", "a=\N{GREEK SMALL LETTER LAMDA}-search"]
    words += ["--groups", "small=g*", "--totals", "mean", "--caption", "100% ours"]
    assert main(["report", str(folder), *words]) == 0
    text = (folder / "main_table.tex").read_text()
    assert text == runner.Results(folder).table() and text.count(r"\midrule") == 5
    for piece in (r"f{*} & mean $\pm$ sd", r"$\lambda$-{}search", r"{100\% ours}", r"\textbf{20}"):
        assert piece in text
    assert "Your table" in (folder / "report.html").read_text()


def test_numbers_get_the_digits_that_tell_them_apart(tmp_path):
    store(tmp_path, found("a", "g", [-1_000_000.756]), found("b", "g", [-1_000_000.593]))
    assert lines(tmp_path, columns=["best"])[0].endswith("|-1,000,000.6|-1,000,000.8|*-1,000,000.6")
    runner.Results(tmp_path).report()
    terminal = "\n".join(summary_lines(Findings(tmp_path), None))
    for text in (terminal, *((tmp_path / n).read_text() for n in ("report.html", "tables.tex"))):
        assert "1,000,000.8" in text and "1,000,000.6" in text and "1,000,001" not in text


def test_any_unequal_numbers_look_unequal():
    random = np.random.default_rng(0)
    for _ in range(300):
        first = random.normal() * 10.0 ** random.integers(-20, 20)
        values = [first, *(first * (1 + 10.0 ** -random.integers(1, 13, 2) * [1, -1]))]
        assert len(set(map(wording.telling_apart(values), values))) == 3
    assert wording.telling_apart([0.1 + 0.2, 0.3])(0.1 + 0.2) == "0.3"


def test_a_best_value_is_called_known_only_if_it_was_stated(folder):
    results = runner.Results(folder)
    assert "best known" not in results.table() + results.report().read_text()
    assert "best known" in results.table(optima={"g1": 10, "g2": 21, "h1": 6})
    mixed = lines(folder, optima={"g2": 21}, columns=["best"])
    assert [line.split("|")[2] for line in mixed] == ["10*", "21", "6*"]
