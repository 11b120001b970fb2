import json

from runner.report.exports.iohanalyzer import write_iohanalyzer
from runner.report.findings import Findings
from runner.store.failures import Failure, write_failure
from tests.runner.analysis.made_up import cell, store
from tests.runner.report.test_report import hostile_folder


def test_the_index_and_the_traces_list_the_same_runs(tmp_path):
    traces = {"trace_evaluations": [[1, 9], [1, 40]], "trace_utility": [[3, -5], [2, -4]]}
    store(tmp_path, cell([9, 1000], seed=[7, 3], **traces))
    write_iohanalyzer(Findings(tmp_path))
    (path,) = write_iohanalyzer(Findings(tmp_path)).glob("*/*.json")
    index = json.loads(path.read_text())
    (scenario,) = index["scenarios"]
    assert (index["function_name"], index["algorithm"]["name"]) == ("max_clique: g", "shc")
    assert [
        (r["seed"], r["evals"], r["best"]["evals"], r["best"]["y"]) for r in scenario["runs"]
    ] == [
        (7, 9, 9, -5),
        (3, 1000, 40, -4),
    ]
    assert (path.parent / scenario["path"]).read_text().splitlines() == [
        *("evaluations raw_y", "1 3.0", "9 -5.0"),
        *("evaluations raw_y", "1 2.0", "40 -4.0", "1000 -4.0"),
    ]


def test_two_exports_give_one_id_to_one_task_and_to_no_other(tmp_path):
    def ids(folder, names):
        export = write_iohanalyzer(
            Findings(store(folder, *(cell([5], instance=name) for name in names)))
        )
        indexes = [json.loads(path.read_text()) for path in export.glob("*/*.json")]
        return {(index["function_name"], index["function_id"]) for index in indexes}

    together = ids(tmp_path / "one", "ab") | ids(tmp_path / "two", "bc")
    assert len(together) == len({number for _, number in together}) == 3
    assert all(0 < number < 2**16 for _, number in together)


def test_names_choose_no_path(tmp_path):
    export = write_iohanalyzer(Findings(hostile_folder(tmp_path)))
    assert len(list(export.glob("*/*.json"))) == len(list(tmp_path.rglob("*.dat"))) == 3


def test_a_dimension_fits_16_bits_and_a_failed_run_is_the_worst(tmp_path):
    traces = {"trace_evaluations": [[1, 9]], "trace_utility": [[3, -5]]}
    store(tmp_path, rows := cell([9], n=70_000, **traces), seeds=2)
    write_failure(tmp_path, Failure(rows["cell_id"][0].as_py(), "max_clique", "g", "shc", 1, "Bug"))
    (path,) = write_iohanalyzer(Findings(tmp_path)).glob("*/*.json")
    index = json.loads(path.read_text())
    (scenario,) = index["scenarios"]
    assert (scenario["dimension"], index["experiment_attributes"]) == (
        65535,
        [{"elements": "70000"}],
    )
    assert [(run["evals"], run["best"]["y"]) for run in scenario["runs"]] == [(9, -5), (1000, 3)]
