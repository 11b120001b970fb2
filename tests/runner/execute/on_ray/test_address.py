import socket

import pytest

from problems.errors import InputError
from runner.execute.on_ray.gateway.address import checked_address
from tests.runner.sweeping import Sweep


def test_an_unreachable_address_ends_the_sweep_with_a_plain_message(tmp_path, capsys):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = "{}:{}".format(*closed.getsockname())
        assert Sweep(tmp_path).run(executor="ray", **{"executor.address": address}) == 2
    assert f"Cannot reach a Ray cluster at {address}" in capsys.readouterr().err


@pytest.mark.parametrize("address", ["local", "head", "ray://head:10001", "head:port", ":6379"])
def test_only_host_and_port_is_an_address(address):
    with pytest.raises(InputError, match="HOST:PORT"):
        checked_address(address)


def test_auto_cannot_be_turned_into_an_unguarded_start(monkeypatch):
    monkeypatch.setenv("RAY_ADDRESS", "local")
    with pytest.raises(InputError, match="HOST:PORT"):
        checked_address("auto")
