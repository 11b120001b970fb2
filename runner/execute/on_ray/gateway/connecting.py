"""Starting an embedded Ray, or joining a cluster. Only the gateway may import this."""

import json
import os

import ray

from problems.errors import InputError
from runner.execute.on_ray.environment import JOB_CONFIG, SINGLE_THREADED
from runner.execute.on_ray.gateway.address import checked_address
from runner.execute.on_ray.messages import Start


def connect(start: Start) -> None:
    # Workers import from the driver's working folder first, where they might find an old
    # checkout, or a user's own algorithms.py.
    os.chdir(start.scratch)
    if start.address is None:
        _start_embedded(start.cpus)
    else:
        _join(checked_address(start.address), start)


def _start_embedded(cpus: int) -> None:
    # Three Python processes that only serve a dashboard, a log viewer and an autoscaler, and
    # that `ray.init` has no option for. If a release renames these methods the processes are
    # back and the start is slower, but the environment still keeps them from calling out.
    for method in ("start_api_server", "start_log_monitor", "start_monitor"):
        setattr(ray._private.node.Node, method, lambda *_, **__: None)
    try:
        ray.init("local", num_cpus=cpus, num_gpus=0, include_dashboard=False, log_to_driver=False)
    except Exception as error:  # Ray raises a bare Exception when a busy machine makes it late.
        raise InputError(
            f"Ray did not start. {error}\nRepeat the command, or add executor=local."
        ) from error


def _join(address: str, start: Start) -> None:
    # Inside a Ray job, Ray refuses a key that the job has too, or else lets ours replace the job's.
    jobs = json.loads(os.environ.get(JOB_CONFIG, "{}")).get("runtime_env") or {}
    os.environ["RAY_OVERRIDE_JOB_RUNTIME_ENV"] = "1"
    runtime_env = {
        "py_modules": [*start.modules, *jobs.get("py_modules", [])],
        "env_vars": SINGLE_THREADED | jobs.get("env_vars", {}),
    }
    try:
        ray.init(address, runtime_env=runtime_env, log_to_driver=False)
    except ray.exceptions.AuthenticationError as error:
        raise InputError(
            f"The Ray cluster at {address} refused us: the token is missing or wrong. "
            "Set RAY_AUTH_MODE=token, and RAY_AUTH_TOKEN to the cluster's token. "
            "If it was started without one, set RAY_AUTH_MODE=disabled."
        ) from error
    except (ConnectionError, RuntimeError) as error:
        raise InputError(f"Cannot join the Ray cluster at {address}. {error}") from error
