import os

import pytest

from tests.chaos.host import Host, obstacle


@pytest.fixture(scope="session")
def namespaces():
    if reason := obstacle():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def host(namespaces):
    host = Host("laptop")
    yield host
    host.kill()
