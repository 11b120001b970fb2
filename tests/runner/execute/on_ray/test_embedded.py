"""Embedded Ray, on a host with no route out: a regression here can reach nothing."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.chaos.host import program_of
from tests.runner.sweeping import (
    CHECKOUT,
    PATIENCE,
    RUNNER,
    SCRIPTED,
    Sweep,
    results,
    snapshot,
    wait_until,
)

LOOPBACK = {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
TRACE = ["strace", "-f", "--seccomp-bpf", "-qq", "-e", "trace=bind,connect,listen,sendto,sendmmsg"]


@pytest.fixture
def scratch():
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        yield Path(folder)


@pytest.fixture
def start(host, scratch):
    def start(sweep, workers, wrapper=(), **environment):
        arguments = sweep.arguments(executor="ray", **{"executor.workers": workers})
        environment |= {"RAY_TMPDIR": str(scratch), "PYTHONPATH": str(CHECKOUT)}
        (sweep.folder / "algorithms.py").write_text("raise ImportError('not ours')")
        command = [*wrapper, *RUNNER, *arguments]
        output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return host.start(command, sweep.folder, env=os.environ | environment, **output)

    return start


def test_a_sweep_is_closed_isolates_a_crash_and_equals_the_local_one(tmp_path, host, start):
    # With an interface besides loopback, listening on all of them would show.
    host.run("ip", "link", "add", "lan", "up", "type", "bridge")
    host.run("ip", "address", "add", "10.77.0.1/32", "dev", "lan")
    sweep, log, trace = Sweep(tmp_path, seeds=30), tmp_path / "finished", tmp_path / "trace"
    expected = sweep.undisturbed()
    sweep.cue(crash=[expected[5]["solution"]], log=log.name)
    process = start(sweep, 2, [*TRACE, "-o", trace], RUNNER_CACHE=str(tmp_path / "cold"))

    wait_until(lambda: log.exists() or process.poll() is not None, "a finished run")
    listening = [line.split()[4] for line in host.run("ss", "-Hltun").splitlines()]
    environment = next(p for p in host.processes() if p.name() == "gcs_server").environ()
    said = process.communicate(timeout=PATIENCE)[0]

    assert len(listening) >= 3
    assert {address.rpartition(":")[0].strip("[]") for address in listening} <= LOOPBACK
    contacted = set(re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]+)"', trace.read_text()))
    assert contacted and contacted <= LOOPBACK
    token = environment["RAY_AUTH_TOKEN"]
    assert environment["RAY_AUTH_MODE"] == "token" and len(token) == 64
    assert token not in said
    assert not any(token.encode() in content for content in snapshot(sweep.output).values())

    assert process.returncode == 1, said
    assert results(sweep.output) == expected[:5] + expected[6:]
    (error,) = sweep.output.glob("errors/*")
    assert error.stem == expected[5]["run_id"]
    assert "crashed" in json.loads(error.read_text())["cause"]
    assert set(log.read_text().splitlines()) == {f"{Path.home()} 1"}
    assert said.count("Compiling shc for scripted") == len(list(tmp_path.rglob("*.kernel"))) == 1
    assert host.processes() == []


@pytest.mark.slow
def test_ctrl_c_keeps_what_finished_and_leaves_nothing_behind(tmp_path, host, start, scratch):
    sweep, log = Sweep(tmp_path, seeds=50), tmp_path / "finished"
    sweep.cue(hang=[sweep.undisturbed()[30]["solution"]], log=str(log))
    process = start(sweep, 1)
    wait_until(sweep.is_hanging, "the long run")
    program_of(process).send_signal(signal.SIGINT)
    said = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 130, said
    assert (host.processes(), list(scratch.iterdir())) == ([], [])
    assert len(results(sweep.output)) == len(log.read_text().splitlines()) >= 30


def test_ray_does_not_outlive_a_killed_driver(tmp_path, host, start, scratch):
    process = start(Sweep(tmp_path), 1)
    wait_until(lambda: any(p.name() == "gcs_server" for p in host.processes()), "Ray to start")
    program_of(process).kill()
    process.communicate()
    wait_until(lambda: not host.processes(), "Ray to end")
    assert list(scratch.iterdir()) == []


@pytest.mark.slow
def test_a_plugin_edited_before_a_worker_reads_it_stops_the_sweep(tmp_path, host, start):
    plugins = shutil.copytree(SCRIPTED, tmp_path / "plugins")
    sweep = Sweep(tmp_path, plugins=plugins)
    process = start(sweep, 1)
    wait_until(lambda: any(p.name() == "gcs_server" for p in host.processes()), "Ray to start")
    with (plugins / "scripted_clique.py").open("a") as source:
        source.write("EDITED = True\n")
    assert "was edited during the sweep" in process.communicate(timeout=PATIENCE)[0]
    assert (process.returncode, results(sweep.output)) == (2, [])


@pytest.mark.slow
def test_no_run_is_blamed_on_a_node_that_is_full_anyway(tmp_path, start):
    sweep = Sweep(tmp_path)
    sweep.cue(pause=30)
    process = start(sweep, 2, RAY_memory_usage_threshold="0.01", RAY_min_memory_free_bytes="-1")
    assert "No run is at fault" in process.communicate(timeout=PATIENCE)[0]
    assert (process.returncode, list(sweep.output.glob("errors/*"))) == (1, [])
