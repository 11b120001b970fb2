import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from runner.cli import main
from runner.store.parts import write_part
from runner.store.schema import RUN_SCHEMA
from runner.verification.audit import audit
from tests.runner.sweeping import Sweep, stored_rows

GRID = {"problem": "max_clique", "problem.script": None, "instances": "[hamming6-4]", "seeds": 3}
ONLY_SEALED = {
    "cpu_model",
    "instance",
    "cpu_seconds",
    "host",
    "wall_seconds",
    "peak_memory",
    "output",
}
ONLY_REPLAYED = {"restarts", "eliminations", "operators_reversed", "timed_out"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    sweep = Sweep(tmp_path_factory.mktemp("original"))
    assert sweep.run(**GRID, budget=5000) == 0
    return sweep.output


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "moved")


def other_than(value):
    if isinstance(value, list):
        return [*value[:-1], value[-1] + 1]
    if isinstance(value, bool):
        return not value
    return value + ("0" if isinstance(value, str) else 1)


def take_tampered_rows(folder, column):
    rows = stored_rows(folder)
    value = rows[-1][column]
    filler = 1.0 if RUN_SCHEMA.field(column).type == pa.float64() else "{}"
    rows[-1][column] = filler if value is None else other_than(value)
    parts = list(folder.glob("runs/*"))
    for part in parts:
        part.unlink()
    return parts[0], pa.Table.from_pylist(rows, RUN_SCHEMA)


def test_an_untouched_folder_passes_with_the_cells_of_every_invocation(tmp_path, capsys):
    sweep = Sweep(tmp_path)
    sweep.run()
    sweep.run(**GRID)
    assert main(["verify", str(sweep.output), "--sample", "7"]) == 0
    assert "27 runs checked, 27 re-scored, 7 replayed." in capsys.readouterr().out


@pytest.mark.parametrize("column", RUN_SCHEMA.names)
def test_an_edit_to_any_column_fails_without_a_replay(folder, column):
    path, rows = take_tampered_rows(folder, column)
    pq.write_table(rows, path)
    assert main(["verify", str(folder), "--sample", "0"]) == 1


@pytest.mark.parametrize("column", sorted(set(RUN_SCHEMA.names) - ONLY_SEALED))
def test_a_wrong_row_is_named_even_in_a_part_with_a_valid_name(folder, column):
    _, rows = take_tampered_rows(folder, column)
    write_part(folder, rows)
    findings = audit(folder, sample_size=3 if column in ONLY_REPLAYED else 0, seed=0).findings
    assert findings
    assert all(rows["run_id"][-1].as_py() in finding for finding in findings)


def test_a_run_stored_twice_is_a_fault(folder):
    # An exact copy could equal a stored part, and so take its name instead of joining it.
    again = stored_rows(folder)[0] | {"host": "another host"}
    write_part(folder, pa.Table.from_pylist([again], RUN_SCHEMA))
    (finding,) = audit(folder, sample_size=0, seed=0).findings
    assert finding.endswith("repeats 1 stored runs")


def test_runs_whose_instance_is_gone_are_not_called_verified(tmp_path, capsys):
    graph = tmp_path / "edge.clq"
    graph.write_text("p edge 3 1\ne 1 2\n")
    sweep = Sweep(tmp_path)
    sweep.run(instances=f"[{graph}]")
    graph.unlink()
    assert main(["verify", str(sweep.output)]) == 2
    assert "edge.clq" in capsys.readouterr().err
    sweep.run()
    assert main(["verify", str(sweep.output)]) == 0
    assert "12 runs could not be re-scored" in capsys.readouterr().out
