import csv
import json
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from problems.errors import InputError
from runner.analysis.traces import MOST_RUNS, TRACE_COLUMNS, curves_of
from runner.report.findings import Findings
from runner.report.writing import write_report
from runner.store.failures import Failure, write_failure
from runner.store.manifest import empty_manifest, write_manifest
from runner.store.reading import read_batches
from tests.runner.analysis.made_up import SHC, cell, store, wrapper
from tests.runner.paper.test_agreement import HAMMING

HOSTILE = '=1+1;@x</text></svg><script>alert("&")</script>\\input{/x}$%#_^~{{7*7}}'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(path.read_text("utf-8"))
        self.text = "|".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts += [data.strip()] if data.strip() else []


def hostile_folder(folder):
    names = {
        "instance": HOSTILE + "\x00\x1b図é",
        "problem": "../" + HOSTILE,
        "objective_name": HOSTILE,
        "details": json.dumps({HOSTILE: 1}),
    }
    base = "[" + HOSTILE
    return store(
        folder,
        cell([5, 1000], algorithm=base, **names),
        cell([3, 4], **wrapper(base, SHC), **names),
        cell([1000], algorithm=base, **names | {"instance": "[*--"}),
        invocation={"command": [HOSTILE], "config": HOSTILE, "left_out": {HOSTILE: HOSTILE}},
    )


def read_csv(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_results_reach_the_page_and_the_exports(tmp_path):
    store(tmp_path, cell([200, 400] * 3), cell([10, 20] * 3, **wrapper()))
    page = Page(write_report(tmp_path))
    assert "|g|20|5|6|300|6|15|" in page.text
    assert "|g|better|" in page.text
    assert "No run has failed or is missing." in page.text
    assert "Against the paper" not in page.text
    assert [row["mean_evaluations"] for row in read_csv(tmp_path / "summary.csv")] == [
        "300.0",
        "15.0",
    ]
    assert read_csv(tmp_path / "comparisons.csv")[0]["mark"] == "better"
    assert float(read_csv(tmp_path / "speedups.csv")[0]["speedup"]) == pytest.approx(20)
    assert (
        r"g & 20 & 5 & 6 & 300 & \textbf{6} & \textbf{15} \\"
        in (tmp_path / "tables.tex").read_text()
    )
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == [
        "1-max_clique-convergence.svg",
        "1-max_clique-run-lengths.svg",
        "anytime.svg",
        "ranks.svg",
        "run-lengths.svg",
        "scatter.svg",
        "speedups.svg",
    ]


def test_troubles_come_before_any_result(tmp_path):
    beating = cell([5, 6], beat_optimum=[True, False], objective=[6, 5])
    store(tmp_path, beating, cell([7, 8], timed_out=True, solved=False, **wrapper()), seeds=5)
    cell_id = beating["cell_id"][0].as_py()
    write_failure(tmp_path, Failure(cell_id, "max_clique", "g", "shc", 3, "ZeroDivisionError"))
    top = Page(write_report(tmp_path)).text.partition("One run beats another")[0]
    for trouble in (
        "1 run failed",
        "ZeroDivisionError",
        "Missing: 5 runs",
        "1 run beat",
        "2 runs ended",
    ):
        assert trouble in top
    assert "No run has failed" not in top


def test_cells_that_differ_from_the_paper_are_listed(tmp_path):
    text = Page(write_report(store(tmp_path, cell([5] * 100, **HAMMING)))).text
    assert "|max_clique|hamming10-4|shc|100|5|62|6,716,761|" in text
    assert read_csv(tmp_path / "paper.csv")[0]["agrees"] == "false"


def test_names_stay_text_and_the_page_needs_no_other_file(tmp_path):
    page = Page(write_report(hostile_folder(tmp_path)))
    assert HOSTILE + r"\x00\x1b図é" in page.texts
    assert not page.tags & {"script", "link", "img", "image", "iframe"}
    assert all(
        value.startswith("#") for name, value in page.attributes if name.endswith(("href", "src"))
    )
    figures = list((tmp_path / "figures").iterdir())
    assert len(figures) == 8
    for path in figures:
        tags = {element.tag.partition("}")[2] for element in ElementTree.parse(path).iter()}
        assert tags <= {"svg", "rect", "text", "path", "g", "defs", "style", "use", "clipPath"}
    for path in tmp_path.glob("*.csv"):
        for delimiter in ",;":
            lines = csv.reader(path.read_text("utf-8").splitlines(), delimiter=delimiter)
            assert not [text for line in lines for text in line if text.startswith(("=", "@", "+"))]


@pytest.mark.parametrize(
    "cells",
    [
        [cell([1]), cell([1], **wrapper())],
        [cell([1000], feasible=False), cell([1000], feasible=False, **wrapper())],
        [cell([1000] * 2, optimum=None, objective=[1e-9, 3e300])],
        [cell([1000] * 2, optimum=None, maximise=False, objective=[np.inf, np.inf])],
        [
            cell([1000] * 2, optimum=None, maximise=False, objective=[1, np.inf]),
            cell([1000] * 2, optimum=None, maximise=False, objective=[np.inf, 2], **wrapper()),
        ],
        [cell([5], seed=[0]), cell([5], seed=[1], **wrapper())],
        [cell([5], instance="a"), cell([5], instance="b", **wrapper())],
        [cell([5], algorithm="a"), cell([5], algorithm="b", problem="other")],
        [
            cell([5]),
            cell([5], **wrapper()),
            cell([1000], instance="h", optimum=None),
            cell([1000], instance="h", optimum=None, **wrapper()),
        ],
    ],
    ids=[
        "one evaluation",
        "infeasible",
        "extreme",
        "infinite",
        "partly infinite",
        "no common seed",
        "no common instance",
        "no common algorithm",
        "some without a target",
    ],
)
@pytest.mark.filterwarnings("error")
def test_odd_results_make_a_sound_page(tmp_path, cells):
    page = Page(write_report(store(tmp_path, *cells)))
    assert "Provenance" in page.text
    assert not {"nan", "None"} & set(page.texts)
    assert not [path for name, path in page.attributes if name == "d" and "n" in path]


def test_a_sweep_that_has_stored_nothing(tmp_path):
    write_manifest(tmp_path, empty_manifest())
    assert "0 runs in 0 cells" in Page(write_report(tmp_path)).text
    assert (tmp_path / "summary.csv").read_text().startswith("problem,")


def test_rebuilding_gives_the_same_bytes_and_removes_only_its_own_stale_figures(tmp_path):
    first = write_report(store(tmp_path, cell([5, 9]), cell([3, 4], **wrapper()))).read_bytes()
    stale, mine = tmp_path / "figures/7-sat-convergence.svg", tmp_path / "figures/mine.svg"
    stale.touch()
    mine.touch()
    assert write_report(tmp_path).read_bytes() == first
    assert (stale.exists(), mine.exists()) == (False, True)


def test_the_median_curve_is_that_of_the_first_seeds(tmp_path):
    # Each trace is 100 above its end at evaluation 1, 13 above at 30, and ends at 900.
    count = 3 * MOST_RUNS
    seeds = np.arange(count)[::-1]
    store(tmp_path, cell([900] * count, seed=seeds, objective=seeds, maximise=False))
    (block,) = Findings(tmp_path).blocks
    (curve,) = curves_of(read_batches(tmp_path, TRACE_COLUMNS), {block: block.rows}).values()
    above = np.select([curve.spent < 30, curve.spent < 900], [100, 13], 0)
    assert curve.median_utility.tolist() == (MOST_RUNS // 2 - 1 + above).tolist()


def test_a_plugin_is_tested_and_nothing_speaks_of_compset(tmp_path):
    mine = cell(range(1, 11), algorithm="mine", algorithm_revision="0123456789abcdef")
    store(tmp_path, mine, *(cell(range(50, 60), algorithm=name) for name in ("ts", "sa")))
    text = Page(write_report(tmp_path)).text
    found = [
        (r["algorithm"], r["baseline"], r["verdict"])
        for r in read_csv(tmp_path / "comparisons.csv")
    ]
    assert found == [("mine", "ts", "better"), ("mine", "sa", "better")]
    assert "mine is better than ts on the one instance." in text
    assert "COMPSET" not in text + (tmp_path / "tables.tex").read_text()


def test_an_unknown_focus_writes_nothing(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'shc'"):
        write_report(store(tmp_path, cell([5])), focus="sch")
    assert not (tmp_path / "report.html").exists()


def test_a_specialist_with_bounds_that_lacks_an_instance(tmp_path):
    shared = {"optimum": None, "budget": 2**62, "cpu_limit": 2.0}
    late = {"cpu_seconds": 2.0, "timed_out": True, **shared}
    exact = {
        "algorithm": "exact",
        "counts": "nothing",
        "trace_evaluations": [[0]] * 2,
        "trace_utility": [[-5]] * 2,
        "trace_seconds": [[0.5]] * 2,
    }
    store(
        tmp_path,
        *(cell([900] * 2, instance=name, **late) for name in "gh"),
        cell(
            [0, 0],
            objective=[5, 4],
            bound=[5, 8],
            ended_by=["proof", "gave_up"],
            cpu_seconds=1.0,
            **exact,
            **shared,
        ),
    )
    text = Page(write_report(tmp_path)).text
    assert "no budget, CPU limit 2 s" in text
    assert "|1|\N{INFINITY}|2.25|" in text
    assert "|5|25%|" in text
    assert "1 run of exact gave up early" in text
    assert (tmp_path / "figures/cactus.svg").exists()


@pytest.mark.slow
def test_the_command_prints_and_writes_without_the_sweeps_imports(tmp_path):
    store(tmp_path, cell([5, 9]), cell([3, 4], **wrapper()))
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "runner",
        "report",
        tmp_path,
        "--iohanalyzer",
        "--pdf",
        "--focus=shc",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "shc is neither clearly better nor worse than compset_shc" in done.stdout
    assert (tmp_path / "figures/ranks.pdf").read_bytes().startswith(b"%PDF")
    assert str(tmp_path / "report.html") in done.stdout
    assert (tmp_path / "iohanalyzer").is_dir()
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "jinja2" in imported
    assert not imported & {"matplotlib.pyplot", "numba", "ray", "hydra"}
