"""The only environment in which Ray is ever started.

Left to its defaults, Ray listens on every interface, and asks cloud metadata addresses where it
runs, even with usage statistics off.
"""

import os
import secrets
import site
import tempfile
from importlib.util import find_spec
from pathlib import Path

from problems.errors import InputError
from problems.sources.cache_folder import cache_folder
from runner.own_packages import import_path

SINGLE_THREADED = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
JOB_CONFIG = "RAY_JOB_CONFIG_JSON_ENV_VAR"
"""Where `ray job submit` leaves the job's runtime environment."""
_LONGEST_SCRATCH_PARENT = 24
"""Ray keeps Unix sockets in its folder, whose path may therefore have 39 bytes at most."""


def has_ray() -> bool:
    return find_spec("ray") is not None


def make_scratch() -> Path:
    parent = os.environ.get("RAY_TMPDIR") or tempfile.gettempdir()
    if len(os.fsencode(parent)) > _LONGEST_SCRATCH_PARENT or not Path(parent).is_dir():
        parent = "/tmp"
    try:
        return Path(tempfile.mkdtemp(prefix="ray-", dir=parent))
    except OSError as error:
        raise InputError(
            f"Ray cannot write to {parent}: {error.strerror}. Set RAY_TMPDIR to a short path "
            "that has room, or use executor=local."
        ) from error


def quiet_environment(scratch: Path) -> dict[str, str]:
    """Variables that keep any Ray process from contacting an address that it was not given."""
    home = scratch / "home"
    home.mkdir(exist_ok=True)
    # Ray asks the metadata addresses only when this file is missing.
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    return {
        "HOME": str(home),
        "PYTHONUSERBASE": site.getuserbase(),  # It would follow HOME.
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    }


def gateway_environment(scratch: Path, embedded: bool) -> dict[str, str]:
    environment = os.environ | quiet_environment(scratch) | SINGLE_THREADED
    environment["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"  # Our own address is loopback.
    environment["PYTHONPATH"] = os.pathsep.join(import_path())
    if not embedded:
        return environment | _token_file()
    for name in ("RAY_ADDRESS", "RAY_REDIS_ADDRESS", "RAY_AUTH_TOKEN_PATH", JOB_CONFIG):
        environment.pop(name, None)
    return environment | {
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_TMPDIR": str(scratch),
        "RUNNER_CACHE": str(cache_folder().absolute()),
        "RAY_worker_niceness": "0",  # By default any other program starves the runs.
        # Nothing reads these records, and keeping them takes CPU from the runs.
        "RAY_enable_metrics_collection": "0",
        "RAY_task_events_report_interval_ms": "0",
    }


def _token_file() -> dict[str, str]:
    """The variable with the token's full path: the gateway has another home and working folder."""
    usual = Path.home() / ".ray" / "auth_token"
    path = os.environ.get("RAY_AUTH_TOKEN_PATH") or (usual if usual.is_file() else None)
    return {"RAY_AUTH_TOKEN_PATH": str(Path(path).absolute())} if path else {}
