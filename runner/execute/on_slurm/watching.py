"""The command on the login node: it submits or finds the jobs, follows them, and merges."""

import time
from collections import Counter
from collections.abc import Mapping

from problems.errors import InputError
from runner.console import say
from runner.execute.driver import Tally
from runner.execute.on_slurm.commands import require_slurm
from runner.execute.on_slurm.job import read_status
from runner.execute.on_slurm.submission import (
    Submission,
    earlier_submission,
    grid_of,
    shares_of,
    submit,
)
from runner.execute.progress import showing_progress
from runner.interruption import Interruption
from runner.plan import Plan, SlurmSettings
from runner.store.failures import read_failures
from runner.store.merging import copy_runs
from runner.store.seeds import Seeds, count_runs
from runner.store.writer import Writer
from runner.text import counted

_FIRST_POLL_SECONDS, _LONGEST_POLL_SECONDS = 1.0, 30.0
_POLL_SHARE = 0.05
"""Of the time waited so far. Everybody on a cluster shares the controller that we ask."""


def execute_on_slurm(
    plan: Plan,
    settings: SlurmSettings,
    writer: Writer,
    missing: Mapping[str, Seeds],
    tally: Tally,
    interruption: Interruption,
) -> None:
    require_slurm()
    watch = _Watch(plan, writer, missing, tally, interruption)
    if earlier := earlier_submission(plan.output):
        is_alive = earlier.states() != Counter()
        if is_alive:
            say(f"Found the jobs that were submitted before, named {earlier.name}.")
        watch.follow(earlier)
        # What somebody cancels under our eyes must not come straight back.
        if interruption.happened or (is_alive and earlier.grid == grid_of(plan)):
            return
    if shares := shares_of(watch.still_missing(), settings.jobs):
        tally.failures.clear()
        submission = submit(plan, settings, shares)
        tally.workers = len(shares) * (settings.workers or settings.cpus)
        say(
            f"Submitted {counted(len(shares), 'job')} of {counted(settings.cpus, 'CPU')}, named "
            f"{submission.name}. They go on if this command ends, and log to {submission.logs}."
        )
        watch.follow(submission)


class _Watch:
    def __init__(
        self,
        plan: Plan,
        writer: Writer,
        missing: Mapping[str, Seeds],
        tally: Tally,
        interruption: Interruption,
    ) -> None:
        self._total = plan.run_count
        self._writer = writer
        self._missing = missing
        self._tally = tally
        self._interruption = interruption

    def still_missing(self) -> dict[str, Seeds]:
        return self._writer.stored.lacking(self._missing)

    def follow(self, submission: Submission) -> None:
        if not self._await_end(submission):
            jobs = " ".join(submission.selection) or f"--name={submission.name}"
            say(f"The jobs go on. To end them: scancel {jobs}")
            return
        folders = submission.job_folders()
        for folder in folders:
            copy_runs(self._writer, folder)
        self._writer.flush()
        # Jobs that were submitted for another grid bring runs that do not count here.
        self._tally.runs = count_runs(self._missing) - count_runs(self.still_missing())
        self._tally.failures += [each for folder in folders for each in read_failures(folder)]
        endings = Counter(read_status(folder).ending for folder in folders)
        if any(endings) and not submission.selection:
            raise InputError(
                f"The jobs named {submission.name} have no id on record, and SLURM does not list "
                "that name here, so they may still be queued or running. The runs that they have "
                f"finished are stored. Once they have ended, repeat the command. If this message "
                f"then stays, delete {submission.work}."
            )
        for ending, count in endings.items():
            if ending:
                say(f"{counted(count, 'job')} ended early: {ending}\nSee {submission.logs}.")
        submission.discard()

    def _await_end(self, submission: Submission) -> bool:
        began = time.monotonic()
        told: Counter[str] | None = Counter()
        # What the jobs have stored stays in their folders until they have all ended.
        stored = self._total - count_runs(self.still_missing())
        with showing_progress(self._total, stored) as progress:
            while (states := submission.states()) != Counter():
                if states != told:
                    counts = (f"{n} {state}" for state, n in sorted((states or {}).items()))
                    say(f"Jobs: {', '.join(counts)}." if states else "SLURM does not answer.")
                    told = states
                if progress.is_due():
                    statuses = list(map(read_status, submission.job_folders()))
                    runs = min(sum(status.runs for status in statuses), self._total - stored)
                    progress.update(runs, sum(status.failed for status in statuses), 0, None)
                pause = max(_FIRST_POLL_SECONDS, _POLL_SHARE * (time.monotonic() - began))
                if self._is_interrupted_within(min(pause, _LONGEST_POLL_SECONDS)):
                    return False
        return True

    def _is_interrupted_within(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not self._interruption.happened and time.monotonic() < deadline:
            time.sleep(0.1)
        return self._interruption.happened
