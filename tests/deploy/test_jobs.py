import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from runner.cli import main
from tests.runner.sweeping import CHECKOUT, Sweep, results, without_report

DEPLOY = CHECKOUT / "deploy"


@pytest.mark.slow
def test_the_array_job_splits_a_grid_that_merge_makes_whole(tmp_path):
    sweep = Sweep(tmp_path, seeds=5)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for index in range(2):
        slurm = {"SLURM_ARRAY_TASK_ID": str(index), "SLURM_ARRAY_TASK_COUNT": "2", "PATH": path}
        script = ["bash", DEPLOY / "slurm_array.sbatch", tmp_path, *sweep.arguments(output=None)]
        subprocess.run(script, env=os.environ | slurm, check=True)
    shards = [str(tmp_path / "0"), str(tmp_path / "1")]
    assert sum(len(results(shard)) for shard in shards) == 10
    assert without_report(["merge", *shards, "--output", str(sweep.output)]) == 0
    assert results(sweep.output) == sweep.undisturbed()


def test_the_kuberay_job_has_a_valid_command(capsys):
    job = yaml.safe_load((DEPLOY / "rayjob.yaml").read_text())
    arguments = shlex.split(job["spec"]["entrypoint"].removeprefix("python -m runner "))
    assert main([*arguments, "--cfg", "job"]) == 0
    assert "address: auto" in capsys.readouterr().out


def test_the_kuberay_job_leaves_the_token_to_the_operator_and_names_the_image_s_ray():
    text = (DEPLOY / "rayjob.yaml").read_text()
    cluster = yaml.safe_load(text)["spec"]["rayClusterSpec"]
    assert cluster["authOptions"] == {"mode": "token"} and "RAY_AUTH" not in text
    assert f"ray=={cluster['rayVersion']}" in (CHECKOUT / "constraints.txt").read_text().split()
