"""A cache that cannot be locked or written costs time, and nothing else."""

import errno
import fcntl
import os
import tempfile
from pathlib import Path

import pytest

from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from problems.kernels.native import machine_code
from problems.sources.cache_folder import cache_folder
from tests.everything import sample


def increment(number):
    return number + 1


def compile_and_call():
    code = machine_code.MachineCode(increment, int)
    code.is_ready()
    return code.function((1,))(41)


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


@pytest.fixture(autouse=True)
def cold(tmp_path, monkeypatch):
    monkeypatch.setenv("RUNNER_CACHE", str(tmp_path))


def test_without_flock_a_dead_process_s_lock_file_holds_nobody_up(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOSYS))
    compile_and_call()
    next(tmp_path.rglob("*.kernel")).unlink()
    assert list(tmp_path.rglob("*.lock")) and compile_and_call() == 42


def test_a_suspended_holder_of_the_lock_is_not_awaited_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(machine_code, "_LONGEST_WAIT_SECONDS", 0.1)
    compile_and_call()
    next(tmp_path.rglob("*.kernel")).unlink()
    with next(tmp_path.rglob("*.lock")).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert compile_and_call() == 42


def test_a_full_disk_leaves_no_fragment(tmp_path, monkeypatch):
    def write_half(path, _):
        path.touch()
        failing(errno.ENOSPC)()

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert compile_and_call() == 42
    assert [path.suffix for path in tmp_path.rglob("*.*")] == [".lock"]


@pytest.mark.parametrize("open_to_all", [False, True])
def test_an_unusable_home_gives_way_to_a_private_folder(tmp_path, monkeypatch, open_to_all):
    for name in ("RUNNER_CACHE", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", os.devnull)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    if open_to_all:
        usual = tmp_path / f"compset-runner-{os.getuid()}"
        usual.mkdir()
        usual.chmod(0o777)
    assert compile_and_call() == 42
    assert cache_folder().parent == tmp_path and cache_folder().stat().st_mode & 0o077 == 0
    assert list(cache_folder().rglob("*.kernel"))


def test_numba_disable_jit_runs_plain_python(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    engine = Engine(sample("max_clique"), HillClimbing(), "fair", 50)
    assert (engine.run(0).evaluations, engine.kernel_key) == (50, None)
    assert list(tmp_path.iterdir()) == []
