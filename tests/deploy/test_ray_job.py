"""`ray job submit`, on a host with no route out, since it needs Ray's dashboard."""

import json
import os
import secrets
import shutil
import subprocess
import sys
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement

from tests.deploy.installing import CONSTRAINTS, pip_install
from tests.runner.sweeping import CHECKOUT, RUNNER, SCRIPTED, Sweep, results, wait_until

pytestmark = [pytest.mark.slow, pytest.mark.timeout(600)]
HEAD = ["--head", "--num-cpus=1", "--dashboard-host=127.0.0.1", "--object-store-memory=100000000"]


def dashboard_packages():
    for requirement in map(Requirement, requires("ray")):
        if requirement.marker and requirement.marker.evaluate({"extra": "default"}):
            yield f"{requirement.name}{requirement.specifier}"


def test_a_job_keeps_its_own_modules_and_variables_beside_ours(tmp_path, host):
    pip_install(tmp_path / "packages", CONSTRAINTS, *dashboard_packages())
    environment = os.environ | {
        "PYTHONPATH": f"{CHECKOUT}{os.pathsep}{tmp_path / 'packages'}",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_TMPDIR": "/run",
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    }
    host.run("mount", "-t", "tmpfs", "none", "/run")
    log = tmp_path / "head.log"
    with log.open("w") as file:
        node = [sys.executable, "-m", "runner.execute.on_ray.node", "127.0.0.1", *HEAD]
        head = host.start(node, env=environment, stdout=file, stderr=subprocess.STDOUT)
    expected = Sweep(tmp_path).undisturbed()

    plugins = shutil.copytree(SCRIPTED, tmp_path / "work" / "plugins")
    (tmp_path / "only_in_the_job").mkdir()
    (tmp_path / "only_in_the_job" / "__init__.py").write_text("VALUE = 1\n")
    with (plugins / "scripted_clique.py").open("a") as source:
        source.write("import only_in_the_job\n")
    runtime_env = {
        "working_dir": str(tmp_path / "work"),
        "py_modules": [str(tmp_path / "only_in_the_job")],
        "env_vars": {"OMP_NUM_THREADS": "3"},
    }
    sweep, finished = Sweep(tmp_path, plugins="plugins"), tmp_path / "finished"
    sweep.cue(log=str(finished))
    wait_until(lambda: "Ray runtime started" in log.read_text() or head.poll(), "Ray")
    assert head.poll() is None, log.read_text()
    submit = [sys.executable, "-m", "ray.scripts.scripts", "job", "submit"]
    submit += ["--address=http://127.0.0.1:8265", f"--runtime-env-json={json.dumps(runtime_env)}"]

    def outcomes(rows):  # The edited plug-in has other ids.
        return sorted((row["instance"], row["seed"], row["solution"]) for row in rows)

    for output, settings in {"joined": {"executor.address": "auto"}, "embedded": {}}.items():
        settings |= {"executor": "ray", "executor.workers": 1, "output": tmp_path / output}
        host.run(*submit, "--", *RUNNER, *sweep.arguments(**settings), env=environment)
        assert outcomes(results(tmp_path / output)) == outcomes(expected)
        assert finished.read_text().splitlines()[0].endswith(" 3")
