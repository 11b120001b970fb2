"""What the manifest records about one invocation. No environment variable goes into it."""

import platform
import subprocess
import sys
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from runner.code_hash import own_files
from runner.meaning import meaning_of_files
from runner.plan import Plan

_DISTRIBUTIONS = ("compset-runner", "hydra-core", "numba", "numpy", "pyarrow", "ray")


def describe_invocation(plan: Plan) -> dict[str, Any]:
    return {
        "command": list(plan.command),
        "call": plan.call,
        "directory": str(Path.cwd()),
        "config": plan.config_yaml,
        "executor": plan.executor.name,
        "started": now(),
        "finished": None,
        "versions": _versions(),
        "git_commit": _git_commit(),
        "host": platform.node(),
        "cpu": cpu_model(),
        "left_out": dict(plan.left_out),
        "scripts": _scripts(plan),
    }


def _scripts(plan: Plan) -> dict[str, str]:
    """For a sweep from Python, the user's files behind it, each with the hash of its meaning."""
    if not plan.call:
        return {}
    parts = (part for cell in plan.cells for part in (cell.instance, cell.algorithm))
    modules = {name for part in parts for name in part.modules}
    for script in (main := own_files(["__main__"])):
        files = {name: getattr(each, "__file__", "") for name, each in list(sys.modules.items())}
        modules |= {name for name in files if str(files[name]).startswith(str(script.parent))}
    return {str(file): meaning_of_files([file]) for file in (*main, *sorted(own_files(modules)))}


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in _DISTRIBUTIONS:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def _git_commit() -> str | None:
    checkout = Path(__file__).resolve().parents[2]
    if not (checkout / ".git").exists():  # An installed copy may lie in somebody else's repository.
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.check_output(
            command, cwd=checkout, text=True, timeout=5, stderr=subprocess.DEVNULL
        ).strip()
    except (OSError, subprocess.SubprocessError):
        return None


@cache
def cpu_model() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.machine()
