"""A cluster of three nodes, whose workers see neither the checkout nor the output folder."""

import pytest

from tests.chaos.cluster import Cluster
from tests.chaos.kills import Chaos
from tests.runner.sweeping import PATIENCE, Sweep, snapshot, stored_rows

OTHER_RAY = """
import sys
if any(argument.endswith("gateway") for argument in sys.orig_argv):
    import ray
    ray.__version__ = "2.0.0"
"""


@pytest.fixture(scope="module")
def private(tmp_path_factory):
    return tmp_path_factory.mktemp("private")


@pytest.fixture(scope="module")
def cluster(namespaces, private):
    with Cluster(private) as cluster:
        yield cluster


def refusal(cluster, folder, **environment):
    log = folder / "log"
    driver = cluster.start_driver(Sweep(folder).arguments(**cluster.joining()), log, **environment)
    assert driver.wait(PATIENCE) == 2, log.read_text()
    assert "Traceback" not in log.read_text()
    return log.read_text()


@pytest.mark.slow
def test_a_missing_token_is_named(cluster, tmp_path):
    said = refusal(cluster, tmp_path, RAY_AUTH_TOKEN=None, RAY_AUTH_MODE=None)
    assert "the token is missing" in said


@pytest.mark.slow
def test_a_version_mismatch_is_named(cluster, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(OTHER_RAY)
    said = refusal(cluster, tmp_path, PYTHONPATH=str(tmp_path))
    assert "Version mismatch" in said and "Ray: 2.0.0" in said


@pytest.mark.slow
def test_under_chaos_the_rows_are_the_local_ones_and_a_new_node_gets_work(
    cluster, private, tmp_path
):
    chaos = Chaos(cluster, tmp_path, private, seed=322)  # This seed kills the node last.
    assert chaos.run(kills=3) == {"driver": 1, "worker": 1, "node": 1}
    hosts = {row["host"] for row in stored_rows(chaos.output)}
    assert "node4" in hosts and len(hosts) >= 3
    written = [*snapshot(chaos.output).values(), *snapshot(tmp_path).values()]
    assert not any(cluster.token.encode() in content for content in written)
