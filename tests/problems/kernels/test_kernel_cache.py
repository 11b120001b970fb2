"""A cache that cannot be locked or written costs time, and nothing else."""

import errno
import fcntl
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from problems.errors import InputError
from problems.kernels.native import kernel_cache, machine_code
from problems.kernels.native.loader import ObjectCode
from problems.sources.cache_folder import cache_folder
from runner.config.keywords import invocation_of
from runner.precompiling import fill_cache, samples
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
    monkeypatch.setattr(kernel_cache, "_LONGEST_WAIT_SECONDS", 0.1)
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


def test_the_kernels_that_were_used_longest_ago_are_pruned(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_MOST_BYTES", 3500)
    for age, key in enumerate("abcd"):
        if key == "d":
            assert kernel_cache.read("a")
        with kernel_cache.turn_to_compile(key):
            kernel_cache.write(key, ObjectCode(bytes(1000), False))
        os.utime(next(tmp_path.rglob(f"{key}.kernel")), (age, age))
    assert sorted(path.stem for path in tmp_path.rglob("*.*")) == [*"aaccdd"]


@pytest.mark.slow
def test_the_compile_command_leaves_a_sweep_nothing_to_compile(tmp_path):
    def runner(*words):
        keys = "problem=knapsack", "instances=[random_knapsack:n20]", "algorithms=[shc]", "seeds=1"
        command = [sys.executable, "-m", "runner", *words, *keys, "budget=9", "report=false"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    assert "Compiled 1 kernel " in runner("compile").stdout
    assert "Compiling" not in runner("executor=local").stderr


def test_every_built_in_problem_has_a_sample_to_compile_for():
    assert set(samples()) == set(invocation_of({}).library.files("problem"))


def test_a_cache_that_cannot_be_filled_is_an_error(tmp_path):
    (tmp_path / "kernels").touch()
    with pytest.raises(InputError, match=r"Cannot write to .*kernels"):
        fill_cache([])
