"""One array of jobs, and the files under the output folder by which it is found again."""

import hashlib
import json
import os
import pickle
import re
import shlex
import shutil
import sys
import uuid
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from problems.errors import InputError
from runner.execute.on_ray.environment import SINGLE_THREADED
from runner.execute.on_slurm.commands import own_cluster, sbatch, squeue
from runner.execute.on_slurm.job import WARNING, Job
from runner.execute.shipping import copy_code, pickled_instances
from runner.own_packages import import_path
from runner.plan import ExecutorSettings, Plan, SlurmSettings
from runner.store.durable import explaining_write_errors, write_durably
from runner.store.seeds import Seeds

_WORK = "slurm/work"
_LOGS = "slurm/logs"
_RECORD = "submission.json"
_RECEIPT = "receipt"
_WARNING = WARNING.name.removeprefix("SIG")
_WARNING_SECONDS = 60


@dataclass(frozen=True)
class Submission:
    """An array of jobs that was submitted for one output folder."""

    output: Path
    name: str
    grid: str
    home: str = ""
    """The cluster from which they were submitted."""

    @property
    def work(self) -> Path:
        return self.output / _WORK

    @property
    def logs(self) -> Path:
        return self.output / _LOGS

    def job_folders(self) -> list[Path]:
        return sorted(self.work.glob("job-*"))

    @cached_property
    def selection(self) -> list[str]:
        """The jobs as `scancel` takes them: any other cluster, then their id. Empty if unknown."""
        with suppress(OSError):
            receipt = (self.work / _RECEIPT).read_text(errors="replace")
            if match := re.search(r"^(\d+)(?:;(\S+))?$", receipt, re.MULTILINE):
                cluster = match[2] or self.home
                is_here = not cluster or cluster == own_cluster()
                return [match[1]] if is_here else [f"--clusters={cluster}", match[1]]
        return []

    def states(self) -> Counter[str] | None:
        """How many jobs that have not ended are in each state. None if SLURM does not answer."""
        if not self.selection:
            return squeue(f"--name={self.name}")
        *cluster, number = self.selection
        return squeue(*cluster, f"--jobs={number}")

    def discard(self) -> None:
        """Delete the jobs' files, once they have ended and their runs are stored. Logs stay."""
        with explaining_write_errors(self.output):
            (self.work / _RECORD).unlink()
        shutil.rmtree(self.work, ignore_errors=True)


def earlier_submission(output: Path) -> Submission | None:
    try:
        return Submission(output, **json.loads((output / _WORK / _RECORD).read_bytes()))
    except FileNotFoundError:
        return None


def grid_of(plan: Plan) -> str:
    """A hash of the plan's cells, seeds and shard, to tell whether jobs were made for it."""
    cells = sorted((cell.cell_id, cell.seeds.start, cell.seeds.stop) for cell in plan.cells)
    return hashlib.sha256(repr((cells, plan.shard)).encode()).hexdigest()


def submit(plan: Plan, settings: SlurmSettings, shares: list[dict[str, Seeds]]) -> Submission:
    name = f"compset-{uuid.uuid4().hex[:8]}"
    record = {"name": name, "grid": grid_of(plan), "home": own_cluster()}
    submission = Submission(plan.output, **record)
    work = plan.output.absolute() / _WORK
    if "%" in str(work):
        raise InputError.at(plan.output, None, "has a % in its path, which SLURM would expand.")
    options = _options(submission, settings, len(shares))
    needed = {cell_id for share in shares for cell_id in share}
    cells = [cell for cell in plan.cells if cell.cell_id in needed]
    with explaining_write_errors(plan.output):
        shutil.rmtree(work, ignore_errors=True)
        # Jobs may start days later, and must still run the code that their runs' ids stand for.
        copy_code(work / "code", plan.plugins)
        instances = [pickled for _, pickled in pickled_instances(cells)]
        cells_file = write_durably(work, "cells.pickle", pickle.dumps(instances))
        inner = ExecutorSettings(settings.inner, settings.workers or settings.cpus)
        plugins = tuple(work / "code" / plugin.name for plugin in plan.plugins)
        for number, share in enumerate(shares):
            own = Plan((), work / f"job-{number}", inner, (0, 1), plan.max_failures, plugins)
            own.output.mkdir()
            job = Job(own, cells_file, share, options["requeue"])
            write_durably(work, f"{number}.pickle", pickle.dumps(job))
        script = write_durably(work, "job.sh", os.fsencode(_script(work)))
        submission.logs.mkdir(exist_ok=True)
        write_durably(work, _RECORD, json.dumps(record).encode())
        complaint = sbatch(script, options, work / _RECEIPT)
    if complaint is not None and not submission.selection:
        if re.search("timed out|zero bytes", complaint, re.IGNORECASE):
            raise InputError(f"SLURM may have taken the jobs. Repeat the command.\n{complaint}")
        submission.discard()
        raise InputError(f"SLURM refused the jobs. Check the settings under executor.\n{complaint}")
    return submission


def shares_of(missing: Mapping[str, Seeds], jobs: int) -> list[dict[str, Seeds]]:
    """The runs, dealt like cards, so that the jobs cost about the same whatever the cells cost."""
    shares: list[dict[str, Seeds]] = [{} for _ in range(jobs)]
    dealt = 0
    for cell_id, seeds in missing.items():
        for first in range(min(jobs, len(seeds))):
            shares[(dealt + first) % jobs][cell_id] = seeds[first::jobs]
        dealt += len(seeds)
    return [share for share in shares if share]


def _script(work: Path) -> str:
    path = os.pathsep.join([str(work / "code"), *import_path()])
    variables = [f"{k}={v}" for k, v in (SINGLE_THREADED | {"PYTHONPATH": path}).items()]
    python = [sys.executable, "-P", "-u", "-m", "runner.execute.on_slurm", str(work)]
    # Python becomes the batch process, which alone gets the warning. Ray would die of it.
    return f"#!/bin/sh\ntrap '' {_WARNING}\nexec env {shlex.join(variables + python)}\n"


def _options(submission: Submission, settings: SlurmSettings, jobs: int) -> dict[str, Any]:
    requeues = settings.sbatch.get("requeue", not settings.sbatch.get("no-requeue"))
    log = submission.logs.absolute() / "%A_%a_0_log.out"
    return {
        "partition": settings.partition,
        "account": settings.account,
        "mem": settings.memory,
        "nodes": 1,
        "open-mode": "append",
        **settings.sbatch,
        "requeue": requeues,
        "no-requeue": not requeues,
        "wait": False,
        "job-name": submission.name,
        "array": f"0-{jobs - 1}",
        "time": settings.time,
        "cpus-per-task": settings.cpus,
        "signal": f"B:{_WARNING}@{min(_WARNING_SECONDS, 10 * settings.time)}",
        "output": log,
        "error": log,
    }
