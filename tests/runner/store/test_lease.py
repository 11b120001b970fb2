"""The lock on a file system that has no `flock`."""

import os

import pytest

from problems.errors import InputError
from runner.store.writer import open_writer
from tests.runner.store.synthetic import rows_for
from tests.runner.sweeping import stored_rows

pytestmark = pytest.mark.usefixtures("no_flock")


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
