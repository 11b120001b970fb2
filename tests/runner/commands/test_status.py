import pytest

from runner.cli import main
from runner.store.writer import open_writer
from tests.runner.sweeping import Sweep


def test_status_counts_the_latest_grid_while_a_sweep_holds_the_folder(tmp_path, capsys):
    sweep = Sweep(tmp_path)
    sweep.cue(**{"raise": [sweep.undisturbed()[3]["solution"]]})
    sweep.run(budget=1, seeds=2, first_seed=50)
    earlier_parts = set(sweep.output.glob("runs/*"))
    sweep.run()
    capsys.readouterr()
    with open_writer(sweep.output):
        assert main(["status", str(sweep.output)]) == 0
    said = capsys.readouterr().out
    assert "24 runs of 2 cells: 23 done, 1 failed, 0 missing." in said
    assert "also holds 4 runs outside this grid" in said
    assert "seed 3: RuntimeError: as scripted" in said
    assert "A sweep is running" in said

    for part in set(sweep.output.glob("runs/*")) - earlier_parts:
        part.unlink()
    main(["status", str(sweep.output), "--instances"])
    said = capsys.readouterr().out
    assert "0 done, 1 failed, 23 missing." in said
    assert "  planted_clique:n60:seed1  " in said
    assert "A sweep is running" not in said


@pytest.mark.parametrize("command", ["status", "verify"])
def test_a_folder_without_results_is_refused(tmp_path, capsys, command):
    assert main([command, str(tmp_path)]) == 2
    assert "has no manifest.json" in capsys.readouterr().err
