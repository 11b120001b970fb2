"""Checking a cluster's address before Ray gets it."""

import os
import socket
from contextlib import suppress
from urllib.parse import urlsplit

import psutil

from problems.errors import InputError

_CONNECT_SECONDS = 5


def checked_address(address: str) -> str:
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
    """Parse HOST:PORT, and refuse all else: 'local' would start a cluster open to the network."""
    with suppress(ValueError):
        parts = urlsplit(f"//{address}")
        if parts.hostname and parts.port and parts.netloc == address:
            return parts.hostname, parts.port
    raise InputError(
        f"executor.address is {address!r}, but must be the head node's HOST:PORT, or auto. "
        "Leave it out for an embedded Ray."
    )
