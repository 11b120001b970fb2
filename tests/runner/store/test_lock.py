"""What holds for both locks: `flock`, and the lease that stands in for it."""

import subprocess
import sys

import pytest

from problems.errors import InputError
from runner.store.lock import is_locked
from runner.store.writer import open_writer
from tests.runner.store.synthetic import rows_for
from tests.runner.sweeping import stored_rows


@pytest.mark.parametrize(("module", "hold"), [("lock", "locked"), ("lease", "leased")])
def test_a_second_writer_is_refused_until_the_first_is_killed(tmp_path, request, module, hold):
    if module == "lease":
        request.getfixturevalue("no_flock")
        (tmp_path / ".lock").touch()  # `locked` makes it before it falls back on a lease.
    holder = (
        f"import sys, pathlib; from runner.store.{module} import {hold}\n"
        f"with {hold}(pathlib.Path(sys.argv[1])): print(flush=True); input()"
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
        assert writer.add(rows_for([1])) == 1
    assert len(stored_rows(tmp_path)) == 1
    assert not list(tmp_path.glob(".lease*"))
