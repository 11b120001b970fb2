"""Starting an embedded Ray, or joining a cluster. Only the gateway may import this."""

import os
import socket
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import ray

from problems.errors import InputError
from runner.execute.on_ray.environment import SINGLE_THREADED
from runner.execute.on_ray.messages import Start

_CONNECT_SECONDS = 5


def connect(start: Start) -> None:
    if start.address is None:
        ray.init(
            "local", num_cpus=start.cpus, num_gpus=0, include_dashboard=False, log_to_driver=False
        )
        return
    address = _reachable(start.address)
    runtime_env = {"py_modules": start.modules, "env_vars": SINGLE_THREADED}
    try:
        ray.init(address, runtime_env=runtime_env, log_to_driver=False)
    except ray.exceptions.AuthenticationError as error:
        raise InputError(
            f"The Ray cluster at {address} needs a token, and ours is missing or wrong. "
            "Set RAY_AUTH_MODE=token, and RAY_AUTH_TOKEN to the cluster's token."
        ) from error
    except (ConnectionError, RuntimeError) as error:
        raise InputError(f"Cannot join the Ray cluster at {address}. {error}") from error


def _reachable(address: str) -> str:
    """HOST:PORT, once it has answered. Ray itself would try again in silence for minutes."""
    if address == "auto":
        address = os.environ.get("RAY_ADDRESS") or address
    if address != "auto":
        try:
            socket.create_connection(_host_and_port(address), _CONNECT_SECONDS).close()
        except OSError as error:
            raise InputError(
                f"Cannot reach a Ray cluster at {address}: {error.strerror or error}. "
                "Give the address that 'ray start --head' printed."
            ) from error
    if not any(process.info["name"] == "raylet" for process in psutil.process_iter(["name"])):
        raise InputError(
            "This machine is no node of a Ray cluster. Start the sweep on the head node, or "
            f"first join this machine with 'ray start --address={address} --num-cpus=0'."
        )
    return address


def _host_and_port(address: str) -> tuple[str, int]:
    """Anything else is refused: given 'local', Ray would start a cluster open to the network."""
    with suppress(ValueError):
        parts = urlsplit(f"//{address}")
        if parts.hostname and parts.port and parts.netloc == address:
            return parts.hostname, parts.port
    raise InputError(
        f"executor.address is {address!r}, but must be the head node's HOST:PORT, or auto. "
        "Leave it out for an embedded Ray."
    )
