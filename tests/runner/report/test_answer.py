import numpy as np
import pytest

from runner.report import answer
from runner.report.findings import Findings
from runner.report.terminal import print_summary
from runner.report.writing import write_report
from tests.runner.analysis.made_up import cell, store
from tests.runner.report.test_report import Page

LENGTHS = np.arange(10, 110, 10)


@pytest.fixture
def told(tmp_path):
    def sentences(*cells, **options):
        findings = Findings(store(tmp_path, *cells, **options))
        return " ".join([*answer.alarms(findings), *answer.paragraphs(findings)])

    return sentences


def contest(instances, factor, **given):
    return [
        cell(LENGTHS * slower, algorithm=name, instance=f"g{i}", **given)
        for name, slower in (("slow", factor), ("fast", 1))
        for i in range(instances)
    ]


def test_a_clear_winner(told):
    text = told(*contest(8, 9))
    assert text.startswith(
        "On max_clique, fast is the best of 2 algorithms, with a clear lead across 8 instances."
    )
    assert "typically 9.00 times as fast in evaluations" in text
    assert "fast is better than slow on 8 of 8 instances" in text
    assert "undecided" not in text


def test_too_little_to_tell(told):
    text = told(*contest(2, 2))
    assert "with only 2 instances no lead can be shown" in text
    # z is 2.08 with 10 seeds, and must grow to 2.58 + 0.84.
    assert "2 of 2 comparisons on single instances are undecided. About 27 seeds, 17 more" in text


def test_a_tie(told):
    assert "fast and slow share first place" in told(*contest(2, 1))


def test_without_optima_the_margin_is_the_gap(told):
    cells = (cell([1000] * 3, optimum=None, objective=[n] * 3, algorithm=f"a{n}") for n in (45, 50))
    assert "a50 fall 0% short of the best found or known, and those of a45 10%" in told(*cells)


def test_seconds_are_explained_and_mixed_cpus_are_an_alarm(told):
    text = told(cell([5], counts="moves", algorithm="a", cpu_model="Other"), cell([5]))
    assert "CPU seconds, not evaluations, because the algorithms do not all count" in text
    assert "2 CPU models (Other and Some CPU)" in text


@pytest.mark.parametrize(("slower", "mistrusted"), [(1.1, True), (2, False)])
def test_a_verdict_on_a_small_difference_in_time_is_mistrusted(told, slower, mistrusted):
    quick = cell(LENGTHS, counts="moves", algorithm="a", cpu_seconds=1.0)
    assert ("Mistrust 1 verdict" in told(quick, cell(LENGTHS, cpu_seconds=slower))) is mistrusted


def test_mixed_cpus_do_not_matter_to_evaluations(told):
    assert "CPU" not in told(cell([5], algorithm="a", cpu_model="Other"), cell([5]))


def test_a_record_is_announced_even_from_a_run_that_is_left_out(told):
    stored = cell([5, 5], seed=[0, 2], beat_optimum=[False, True], objective=[5, 6])
    text = told(stored, seeds=4)
    assert text.startswith(
        "CHECK THIS: 1 run beat the stated optimum or best-known value, on g (stated 5, found 6)."
    )
    assert "provisional: the folder lacks 2 runs" in text
    assert "leaves out 1 stored run" in text


def test_the_terminal_ends_with_the_sentences_that_open_the_report(tmp_path, capsys):
    print_summary(Findings(store(tmp_path, *contest(1, 2))))
    opening = Page(write_report(tmp_path)).text.partition(f"|{tmp_path.name}|")[2]
    sentences = opening.partition("|20 runs in")[0].replace("|", " ")
    assert sentences.startswith("On max_clique")
    assert " ".join(capsys.readouterr().out.split()).endswith(sentences)
