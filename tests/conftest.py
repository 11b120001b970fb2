import gc
import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

gc.set_threshold(*gc.get_threshold()[:2], 1000)  # As the command does, to compile sooner.


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    """No test downloads, or finds the developer's instances, unless it asks to."""
    monkeypatch.setenv("RUNNER_OFFLINE", "1")
    monkeypatch.delenv("RUNNER_INSTANCES", raising=False)


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's benchmark files, which the repository does not hold."""
    if not (SHARED / "instances").is_dir():
        reason = "needs the benchmark files in a folder 'shared' beside the checkout"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED


@pytest.fixture(scope="session")
def namespaces():
    from tests.chaos.host import obstacle

    if reason := obstacle():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def host(namespaces):
    from tests.chaos.host import Host

    host = Host("laptop")
    yield host
    host.kill()
