"""The lock on a file system that has no `flock`."""

import errno
import fcntl
import os
import subprocess
import sys

import pytest

from problems.errors import InputError
from runner.store.lock import is_locked
from runner.store.writer import open_writer
from tests.runner.store.synthetic import rows_for
from tests.runner.sweeping import stored_rows


@pytest.fixture(autouse=True)
def no_flock(monkeypatch):
    def refuse(file, operation):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", refuse)


def test_the_folder_is_free_as_soon_as_its_holder_is_killed(tmp_path):
    (tmp_path / ".lock").touch()
    holder = (
        "import sys, pathlib; from runner.store.lease import leased\n"
        "with leased(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", holder, tmp_path], **pipes) as process:
        process.stdout.readline()
        assert is_locked(tmp_path)
        with pytest.raises(InputError, match="another sweep"), open_writer(tmp_path):
            pass
        process.kill()
    assert not is_locked(tmp_path)
    with open_writer(tmp_path) as writer:
        writer.add(rows_for([1]))
    assert len(stored_rows(tmp_path)) == 1
    assert not list(tmp_path.glob(".lease*"))


def test_another_machines_lease_lapses(tmp_path):
    (lease := tmp_path / ".lease-elsewhere-7-a").touch()
    with pytest.raises(InputError, match="wait 60 s"), open_writer(tmp_path):
        pass
    os.utime(lease, (0, lease.stat().st_mtime - 61))
    with open_writer(tmp_path):
        assert not lease.exists()


def test_a_writer_that_lost_its_lease_stores_no_more(tmp_path):
    with pytest.raises(InputError, match="took over"), open_writer(tmp_path) as sleeper:
        os.utime(next(tmp_path.glob(".lease*")), (0, 0))
        with open_writer(tmp_path) as successor:
            successor.add(rows_for([1]))
        sleeper.add(rows_for([1, 2]))
    assert len(stored_rows(tmp_path)) == 1
