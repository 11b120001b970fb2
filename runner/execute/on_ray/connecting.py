"""Starting an embedded Ray, or joining a cluster. Only the gateway may import this."""

import ray

from problems.errors import InputError
from runner.execute.on_ray.address import checked_address
from runner.execute.on_ray.environment import SINGLE_THREADED
from runner.execute.on_ray.messages import Start


def connect(start: Start) -> None:
    if start.address is None:
        _leave_out_watchers()
        ray.init(
            "local", num_cpus=start.cpus, num_gpus=0, include_dashboard=False, log_to_driver=False
        )
        return
    address = checked_address(start.address)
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


def _leave_out_watchers() -> None:
    """Skip three Python processes that only serve a dashboard, an autoscaler and a log viewer.

    They take a third of the start's time, and `ray.init` has no option for them. If a release
    renames these methods the processes are back, and the environment still keeps them quiet.
    """
    for method in ("start_api_server", "start_log_monitor", "start_monitor"):
        setattr(ray._private.node.Node, method, lambda *_, **__: None)
