"""Submitting and following jobs, with shell scripts in place of SLURM's commands."""

import json
import os

import pytest

from tests.runner.sweeping import Sweep, results

RUNS_THE_JOB = """
for script; do :; done
SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=0 sh "$script" >&2
echo 7
"""
FORGOTTEN = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1"


class Fakes:
    def __init__(self, folder):
        self.sweep, self._folder = Sweep(folder, seeds=2), folder
        self.work = self.sweep.output / "slurm/work"
        self.answer(sbatch="echo 7", squeue="", scontrol="echo 'ClusterName = near'", srun="")

    def answer(self, **scripts):
        for name, script in scripts.items():
            (self._folder / name).write_text(f'#!/bin/sh\necho "$@" >> "$0.calls"\n{script}\n')
            (self._folder / name).chmod(0o755)

    def calls(self, name):
        return [line.split() for line in (self._folder / f"{name}.calls").read_text().splitlines()]

    def run(self, **keys):
        keys = {f"executor.{key}": value for key, value in (keys | {"inner": "local"}).items()}
        return self.sweep.run(executor="slurm", **keys, **{"executor.jobs": 1})

    def leave_queued(self):
        """Submit, and be interrupted while the job waits."""
        self.answer(squeue="echo PENDING; kill -INT $PPID")
        assert self.run() == 130
        self.answer(squeue="")


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return Fakes(tmp_path)


def test_a_job_that_slurm_has_forgotten_is_merged(slurm):
    slurm.answer(sbatch=RUNS_THE_JOB, squeue=FORGOTTEN)
    assert slurm.run() == 0
    assert results(slurm.sweep.output) == slurm.sweep.undisturbed()
    assert slurm.calls("squeue")[0][-1] == "--jobs=7" and not slurm.work.exists()


def test_jobs_are_looked_for_on_the_cluster_that_took_them(slurm, capsys):
    slurm.answer(sbatch="echo '7;far'")
    slurm.leave_queued()
    assert slurm.calls("squeue")[0][-2:] == ["--clusters=far", "--jobs=7"]
    assert "scancel --clusters=far 7" in capsys.readouterr().err


def test_another_cluster_s_login_node_deletes_nothing_while_it_gets_no_answer(slurm):
    slurm.leave_queued()
    slurm.answer(scontrol="echo 'ClusterName = other'", squeue="kill -INT $PPID; exit 1")
    assert slurm.run() == 130
    assert slurm.calls("squeue")[-1][-2:] == ["--clusters=near", "--jobs=7"]
    assert len(slurm.calls("sbatch")) == 1 and slurm.work.exists()


def test_jobs_without_an_id_on_record_keep_their_files(slurm, capsys):
    slurm.answer(sbatch="echo 'Socket timed out on send/recv operation' >&2; exit 1")
    assert slurm.run() == slurm.run() == 2
    assert f"delete {slurm.work}" in capsys.readouterr().err
    assert len(slurm.calls("sbatch")) == 1 and (slurm.work / "job-0").exists()


def test_finished_jobs_of_an_earlier_release_are_merged(slurm):
    slurm.answer(sbatch=RUNS_THE_JOB)
    slurm.leave_queued()
    (slurm.work / "receipt").unlink()
    record = json.loads((slurm.work / "submission.json").read_text())
    del record["home"]
    (slurm.work / "submission.json").write_text(json.dumps(record))
    assert slurm.run() == 0
    assert len(results(slurm.sweep.output)) == 4 and not slurm.work.exists()


def test_options_go_on_the_command_line_where_they_beat_variables(slurm, monkeypatch):
    monkeypatch.setenv("SBATCH_EXCLUSIVE", "exclusive")
    monkeypatch.setenv("SBATCH_QOS", "low")
    slurm.answer(sbatch='echo "${SBATCH_EXCLUSIVE:-unset} $SBATCH_QOS" >> "$0.calls"; echo 7')
    slurm.run(partition="a,b", **{"sbatch.requeue": "false", "sbatch.exclusive": "no"})
    words, variables = slurm.calls("sbatch")
    assert {"--partition=a,b", "--no-requeue", "--time=60"} <= set(words)
    assert "--requeue" not in words and variables == ["unset", "low"]
