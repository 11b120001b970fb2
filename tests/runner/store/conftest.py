import errno
import fcntl

import pytest


@pytest.fixture
def no_flock(monkeypatch):
    """A file system that has no `flock`, where a lease stands in for it."""

    def refuse(file, operation):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", refuse)
