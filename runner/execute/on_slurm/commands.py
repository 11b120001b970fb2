"""Calls SLURM's commands, so that no variable of the user's changes what they are asked."""

import os
import re
import shutil
import subprocess
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from problems.errors import InputError

_PATIENCE_SECONDS = 30
_REDIRECTING = ("SQUEUE_", "SCONTROL_", "SLURM_CLUSTERS")


def require_slurm() -> None:
    if not all(map(shutil.which, ("sbatch", "squeue", "scontrol"))):
        raise InputError(
            "executor=slurm needs SLURM's commands, and sbatch, squeue or scontrol is not on the "
            "PATH. Run this on a login node, or use executor=ray."
        )


def sbatch(script: Path, options: Mapping[str, Any], receipt: Path) -> str | None:
    """Submit a script, and return any complaint. An option that is False is switched off.

    sbatch itself writes `ID` or `ID;CLUSTER` to the receipt, even if we are killed meanwhile.
    """
    # Options in the script would lose against SBATCH_ variables. These beat them.
    given = {name: value for name, value in options.items() if value not in (None, False)}
    words = [f"--{name}" if value is True else f"--{name}={value}" for name, value in given.items()]
    off = [name.upper().replace("-", "_") for name, value in options.items() if value is False]
    environment = {k: v for k, v in os.environ.items() if k not in [f"SBATCH_{n}" for n in off]}
    with receipt.open("wb") as file:
        done = subprocess.run(
            ["sbatch", *words, "--parsable", script],
            stdin=subprocess.DEVNULL,
            stdout=file,
            stderr=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        )
    return done.stderr.decode(errors="replace").strip() if done.returncode else None


def squeue(*selection: str) -> Counter[str] | None:
    """How many jobs that have not ended are in each state. None if SLURM does not answer."""
    code, said = _ask("squeue", "--all", "--array", "--noheader", "--format=%T", *selection)
    if code:
        # Some minutes after their end, SLURM forgets the jobs.
        return Counter() if "Invalid job id" in said else None
    return Counter(map(str.lower, re.findall(r"^([A-Z_]+) *$", said, re.MULTILINE)))


def own_cluster() -> str:
    """The name of the cluster that this machine belongs to. Empty if SLURM does not answer."""
    match = re.search(
        r"^ClusterName *= *(\S+)", _ask("scontrol", "show", "config")[1], re.MULTILINE
    )
    return match[1] if match else ""


def requeue(job: str) -> str:
    """Put a job back in the queue, and return any complaint."""
    return _ask("scontrol", "requeue", job)[1]


def _ask(*command: str) -> tuple[int, str]:
    """The command's exit code, and its output or else its complaint."""
    plain = {key: value for key, value in os.environ.items() if not key.startswith(_REDIRECTING)}
    try:
        done = subprocess.run(command, capture_output=True, env=plain, timeout=_PATIENCE_SECONDS)
    except (OSError, subprocess.SubprocessError) as error:
        return 1, str(error)
    said = done.stderr if done.returncode else done.stdout
    return done.returncode, said.decode(errors="replace")
