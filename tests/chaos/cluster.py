"""A real Ray cluster on hosts that are joined by a bridge inside the head's namespace."""

import os
import secrets
import shutil
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

import psutil

from problems.sources.cache_folder import cache_folder
from runner.execute.on_ray.environment import SINGLE_THREADED, make_scratch, quiet_environment
from runner.execute.on_ray.node import RAY
from tests.chaos.host import NETWORK, Host
from tests.runner.sweeping import CHECKOUT, RUNNER, wait_until

_HEAD_OPTIONS = ["--head", "--port=6379", "--include-dashboard=false"]
_STARTS = 3
_OLD_CHECKOUT = """echo 'raise ImportError("an old checkout")' > runner/__init__.py"""
_HIDDEN = [CHECKOUT / name for name in ("algorithms", "conf", "problems", "runner", "tests")]
# Ray's defaults take a minute to give a node up.
_QUICK_HEALTH_CHECKS = {
    "RAY_health_check_initial_delay_ms": "0",
    "RAY_health_check_period_ms": "500",
    "RAY_health_check_timeout_ms": "2000",
    "RAY_health_check_failure_threshold": "4",
}


class Cluster:
    """Each node has one CPU. Only the head sees our code, the plug-ins and `private`."""

    address = f"{NETWORK}.1:6379"

    def __init__(self, private):
        self.token = secrets.token_hex(32)
        self.workers = []
        self._private = private
        self._scratch = make_scratch()
        self._numbers = count(2)
        self._rays = {}
        self._environment = os.environ | {
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": self.token,
            "RUNNER_CACHE": str(cache_folder()),
        }
        self.head = Host("node1")

    def __enter__(self):
        try:
            self.head.open_network()
            self._start_ray(self.head)
            self.await_node(self.head)
            for node in [self.add_node(), self.add_node()]:
                self.await_node(node)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for node in [*self.workers, self.head]:
            self.kill_node(node)
        shutil.rmtree(self._scratch)

    def add_node(self):
        number = next(self._numbers)
        node = Host(f"node{number}")
        self.workers.append(node)
        self.head.plug_in(node, number)
        for folder in [*_HIDDEN, self._private]:
            node.run("mount", "-t", "tmpfs", "none", folder)
        node.run("sh", "-C", "-c", _OLD_CHECKOUT)  # With -C it can never overwrite the real one.
        self._start_ray(node)
        return node

    def await_node(self, node):
        """Ray gives its own start a fixed time, which a busy machine can miss."""
        for _ in range(_STARTS):
            wait_until(lambda: self._rays[node].poll() or self._is_up(node), f"Ray on {node.name}")
            said = self._log_of(node).read_text()
            if self._is_up(node):
                return
            for process in node.processes():
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self._start_ray(node)
        raise AssertionError(said)

    def kill_node(self, node):
        node.kill()
        if ray := self._rays.pop(node, None):
            ray.wait()
        if node in self.workers:
            self.workers.remove(node)

    def start_driver(self, arguments, log, **environment):
        """A sweep on the head. An environment variable given as None is unset."""
        changed = {k: v for k, v in (self._environment | environment).items() if v is not None}
        with Path(log).open("a") as file:
            return self.head.start([*RUNNER, *arguments], env=changed, stdout=file, stderr=file)

    def joining(self):
        """The settings that send a sweep to this cluster."""
        return {"executor": "ray", "executor.address": self.address}

    def _start_ray(self, node):
        number = node.name.removeprefix("node")
        folder = self._scratch / number
        folder.mkdir(exist_ok=True)
        options = _HEAD_OPTIONS if node is self.head else [f"--address={self.address}"]
        environment = self._environment | quiet_environment(folder) | SINGLE_THREADED
        environment |= _QUICK_HEALTH_CHECKS | {"PYTHONUNBUFFERED": "1", "RAY_worker_niceness": "0"}
        own_address = f"{NETWORK}.{number}"
        command = [
            *(sys.executable, "-c", RAY, own_address, "start", "--block", *options),
            f"--node-ip-address={own_address}",
            f"--temp-dir={folder}",
            "--no-monitor",
            "--include-log-monitor=false",
            "--num-cpus=1",
            "--num-gpus=0",
            "--object-store-memory=100000000",
        ]
        with self._log_of(node).open("w") as log:
            self._rays[node] = node.start(command, folder, env=environment, stdout=log, stderr=log)

    def _is_up(self, node):
        return "Ray runtime started" in self._log_of(node).read_text()

    def _log_of(self, node):
        return self._scratch / f"{node.name}.log"
