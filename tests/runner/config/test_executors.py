import sys

import numpy as np
import pytest

from problems.errors import InputError
from runner.config import load_plan, rebuild_plan
from runner.execute.on_slurm.submission import shares_of
from runner.plan import ExecutorSettings, SlurmSettings
from tests.runner.config.workspace import working_folder, write
from tests.runner.sweeping import Sweep, results

__all__ = ["working_folder"]

GRID = ["problem=max_clique", "instances=[planted_clique:n20]", "algorithms=[shc]"]


def executor(*arguments):
    return load_plan([*GRID, *arguments]).executor


@pytest.mark.parametrize(
    ("written", "minutes"),
    [("90", 90), ("1:30", 2), ("1:30:00", 90), ("2-0", 2880), ("1-2:03", 1563), ("1-0:0:1", 1441)],
)
def test_a_time_means_what_it_means_to_sbatch(written, minutes):
    assert executor("executor=slurm", f"executor.time={written}").time == minutes


def test_slurm_s_keys_come_from_a_file_or_in_any_order_and_yield_to_another_executor():
    keys = "name: slurm, time: 1:30:00, partition: 010, sbatch: {mail_type: END, exclusive: true}"
    write("mine/experiment/big.yaml", f"# @package _global_\nexecutor: {{{keys}}}\n")
    filed = ["--config-dir=mine", "+experiment=big"]
    options = {"mail-type": "END", "exclusive": True}
    expected = SlurmSettings("slurm", jobs=3, time=90, partition="010", sbatch=options)
    assert executor(*filed, "executor.jobs=3", "executor=slurm") == expected
    assert executor(*filed, "executor=local") == ExecutorSettings("local")


@pytest.mark.parametrize("choice", ["executor=site", "+experiment=heir"])
def test_slurm_s_text_stays_as_written_in_any_file(choice):
    options = "{comment: no, kill-on-invalid-dep: no, exclusive: no, hold: yes, exclude: [01, 02]}"
    keys = f"{{name: slurm, time: 1:30:00, account: 007, partition: [a, on], sbatch: {options}}}"
    write("mine/executor/site.yaml", keys)
    write("mine/experiment/base.yaml", f"executor: {keys}")
    write("mine/experiment/heir.yaml", "defaults: [base, _self_]")
    options = {"comment": "no", "kill-on-invalid-dep": "no", "exclusive": False, "hold": True}
    expected = SlurmSettings(
        "slurm", time=90, account="007", partition="a,on", sbatch=options | {"exclude": "01,02"}
    )
    planned = load_plan([*GRID, "--config-dir=mine", choice])
    assert planned.executor == rebuild_plan(planned.config_yaml).executor == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["executor.partition=short"], "Add executor=slurm"),
        (["executor=slurm", "executor.time=soon"], "H:MM:SS"),
        (["executor=slurm", "executor.time=0"], "above 0"),
        (["executor=slurm", "executor.sbatch.array=1"], "sets itself"),
        (["executor=slurm", "executor.sbatch.requeue=maybe"], "true or false"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(InputError, match=message):
        executor(*arguments)


def test_a_user_s_own_executor_called_slurm_survives():
    write("mine/executor/slurm.yaml", "name: ray\naddress: auto\n")
    assert executor("--config-dir=mine", "executor=slurm") == ExecutorSettings("ray", None, "auto")


@pytest.mark.parametrize("jobs", [1, 3, 8, 100])
def test_jobs_get_each_run_once_and_equally_many(jobs):
    missing = {str(cell): np.arange(cell % 4) * 7 for cell in range(20)}
    shares = shares_of(missing, jobs)
    runs = [[(cell, seed) for cell in share for seed in share[cell]] for share in shares]
    dealt = sorted(run for own in runs for run in own)
    assert dealt == sorted((cell, seed) for cell in missing for seed in missing[cell])
    assert min(map(len, runs)) >= max(1, max(map(len, runs)) - 1)


def test_without_slurm_s_commands_the_cure_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert Sweep(tmp_path).run(executor="slurm") == 2
    assert "login node" in capsys.readouterr().err


def test_without_ray_a_sweep_runs_on_threads_and_a_cluster_is_refused(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.setitem(sys.modules, "ray", None)
    sweep = Sweep(tmp_path)
    assert sweep.run(executor="ray", **{"executor.address": "auto"}) == 2
    assert "pip install ray" in capsys.readouterr().err
    assert sweep.run(executor="ray") == 0
    assert "threads of this process" in capsys.readouterr().err
    assert results(sweep.output) == sweep.undisturbed()
