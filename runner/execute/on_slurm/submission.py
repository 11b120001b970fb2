"""One array of jobs, and the files under the output folder by which it is found again."""

import hashlib
import json
import os
import pickle
import shlex
import shutil
import subprocess
import sys
import uuid
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import submitit

from problems.errors import InputError
from runner.execute.on_ray.environment import SINGLE_THREADED
from runner.execute.on_slurm.job import WARNING, Job
from runner.execute.shipping import copy_code, pickled_instances
from runner.own_packages import import_path
from runner.plan import ExecutorSettings, Plan, SlurmSettings
from runner.store.durable import explaining_write_errors, write_durably
from runner.store.seeds import Seeds

_WORK = "slurm/work"
_LOGS = "slurm/logs"
_RECORD = "submission.json"
_WARNING_SECONDS = 60
_SQUEUE_SECONDS = 30


@dataclass(frozen=True)
class Submission:
    """An array of jobs that was submitted for one output folder."""

    output: Path
    name: str
    """Of the jobs. Unlike their id, it is on record before they exist."""
    grid: str

    @property
    def logs(self) -> Path:
        return self.output / _LOGS

    def job_folders(self) -> list[Path]:
        return sorted((self.output / _WORK).glob("job-*"))

    def states(self) -> Counter[str] | None:
        """How many jobs that have not ended are in each state. None if SLURM does not answer."""
        # Not submitit's way, which needs accounting. SQUEUE_ variables would hide jobs.
        command = ["squeue", "--all", "--array", "--noheader", "--format=%T", f"--name={self.name}"]
        plain = {key: value for key, value in os.environ.items() if not key.startswith("SQUEUE_")}
        with suppress(subprocess.SubprocessError):
            listed = subprocess.run(
                command, capture_output=True, check=True, env=plain, timeout=_SQUEUE_SECONDS
            )
            return Counter(listed.stdout.decode().lower().split())
        return None

    def discard(self) -> None:
        """Delete the jobs' files, once they have ended and their runs are stored. Logs stay."""
        with explaining_write_errors(self.output):
            (self.output / _WORK / _RECORD).unlink()
        shutil.rmtree(self.output / _WORK, ignore_errors=True)
        for pickled in self.logs.glob("*.pkl"):
            pickled.unlink(missing_ok=True)


def require_slurm() -> None:
    if not all(map(shutil.which, ("sbatch", "squeue", "srun"))):
        raise InputError(
            "executor=slurm needs SLURM's commands, and sbatch, squeue or srun is not on the PATH. "
            "Run this on a login node, or use executor=ray."
        )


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
    submission = Submission(plan.output, f"compset-{uuid.uuid4().hex[:8]}", grid_of(plan))
    work = plan.output.absolute() / _WORK
    if "%" in str(work):
        raise InputError.at(plan.output, None, "has a % in its path, which SLURM would expand.")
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
        jobs = []
        for number, share in enumerate(shares):
            own = Plan((), work / f"job-{number}", inner, (0, 1), plan.max_failures, plugins)
            own.output.mkdir()
            jobs.append(Job(own, cells_file, share))
        record = {"name": submission.name, "grid": submission.grid}
        write_durably(work, _RECORD, json.dumps(record).encode())
    try:
        _submitter(submission, settings, work / "code").submit_array(jobs)
    except submitit.core.utils.FailedJobError as error:
        submission.discard()
        raise InputError(
            f"SLURM refused the jobs. Check the settings under executor.\n{str(error).strip()}"
        ) from error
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


def _submitter(submission: Submission, settings: SlurmSettings, code: Path) -> submitit.Executor:
    environment = SINGLE_THREADED | {"PYTHONPATH": os.pathsep.join([str(code), *import_path()])}
    assignments = [f"{name}={value}" for name, value in environment.items()]
    # Python becomes the batch process, which alone gets the warning. Ray would die of it.
    python = shlex.join(["exec", "env", *assignments, sys.executable, "-P"])
    warning = f"B:{WARNING.name.removeprefix('SIG')}@{min(_WARNING_SECONDS, 10 * settings.time)}"
    # A job asks to be requeued only while it gets runs done, so it needs no other limit.
    submitter = submitit.SlurmExecutor(submission.logs, max_num_timeout=sys.maxsize, python=python)
    submitter.update_parameters(
        job_name=submission.name,
        time=settings.time,
        cpus_per_task=settings.cpus,
        partition=settings.partition,
        account=settings.account,
        mem=settings.memory,
        array_parallelism=settings.jobs,
        wckey=None,
        use_srun=False,
        stderr_to_stdout=True,
        additional_parameters={"signal": warning, "requeue": True} | settings.sbatch,
    )
    return submitter
