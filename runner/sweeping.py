"""A whole sweep: run what the output folder lacks, then show the results."""

import shlex
import time
from dataclasses import replace
from pathlib import Path

from runner.analysis.view import read_view, write_view
from runner.config.invocation import Invocation
from runner.console import say, some_of
from runner.execute.driver import Tally
from runner.execute.executing import execute
from runner.execute.small_sweep import is_small
from runner.interruption import Interruption, catching_signals
from runner.notebook import in_notebook, show_page
from runner.plan import ExecutorSettings, Plan, SlurmSettings
from runner.report.coverage import print_coverage
from runner.solving.records import announce_records
from runner.store.failures import ERRORS
from runner.store.manifest import Manifest, empty_manifest, read_manifest, with_grid
from runner.store.provenance import describe_invocation, now
from runner.store.reading import missing_seeds, open_failures, stored_seeds
from runner.store.writer import Writer, open_writer
from runner.text import counted

DONE, SOME_FAILED, INTERRUPTED = 0, 1, 130
_FAILURES_SHOWN = 3


def run_invocation(invocation: Invocation) -> tuple[list[Plan], int]:
    """Run a sweep for each of its experiments. Returns their plans, and the exit code."""
    from runner.config.settings import read_request  # `merge` comes here too, and reads no YAML.
    from runner.planning.grid import plan_sweep

    requests = [read_request(single) for single in invocation.per_experiment()]
    # Every mistake shows before the first sweep starts.
    plans = [plan_sweep(request) for request in requests]
    worst = DONE
    for request, plan in zip(requests, plans, strict=True):
        if request.dry_run:
            describe(plan)
        else:
            worst = max(worst, run_sweep(plan))
        if worst == INTERRUPTED:
            break
    return plans, worst


def run_sweep(plan: Plan) -> int:
    """Run what the folder lacks of the plan, and show the results. Returns the exit code."""
    with catching_signals() as interruption, open_writer(plan.output) as writer:
        with interruption.deferred():
            complete = _complete(plan, writer, interruption)
        if interruption.happened:
            return INTERRUPTED
        if plan.report:
            show_results(plan.output, [cell.cell_id for cell in plan.cells])
        announce_records(plan)
    return DONE if complete else SOME_FAILED


def describe(plan: Plan) -> None:
    """Print the grid, and how much of it is stored. Nothing is run or written."""
    read_manifest(plan.output)  # Refuses a newer format, as the sweep would.
    stored = stored_seeds(plan.output)
    grid = with_grid(empty_manifest(), plan.cells, plan.shard)
    print_coverage(grid, stored, open_failures(plan.output, stored), every_instance=True)
    print(f"Dry run: nothing was run. The results would go to {plan.output}.")


def show_results(folder: Path, cell_ids: list[str] | None = None) -> None:
    from runner.report.findings import Findings
    from runner.report.terminal import print_summary
    from runner.report.writing import current_report, write_findings

    findings = Findings(folder)
    print_summary(findings, cell_ids)
    print(f"\nResults: {folder / 'runs'}", flush=True)
    report = current_report(findings) or write_findings(findings)
    print(f"Report:  {report}", flush=True)
    if in_notebook() and not show_page(report):
        say("The report is too large to show here. Open it in a browser.")


def _complete(plan: Plan, writer: Writer, interruption: Interruption) -> bool:
    """Run what is missing, and tell whether all of it is now stored."""
    started = time.monotonic()
    invocation = describe_invocation(plan)
    _tell_changes(plan, writer.manifest)
    writer.note_invocation(plan, invocation)
    manifest = with_grid(writer.manifest, plan.cells, plan.shard)
    writer.save_manifest(manifest)
    if plan.focus:
        write_view(writer.folder, replace(read_view(writer.folder), focus=plan.focus))

    grid = manifest | {"cells": manifest["cells"][: len(plan.cells)]}
    missing = missing_seeds(grid, writer.stored)
    to_run = sum(map(len, missing.values()))
    stored = plan.run_count - to_run
    say(
        f"{counted(plan.run_count, 'run')} in {counted(len(plan.cells), 'cell')}: "
        f"{stored:,} already stored, {to_run:,} to run."
    )
    tally = Tally()
    if to_run and isinstance(plan.executor, SlurmSettings):
        from runner.execute.on_slurm.watching import execute_on_slurm

        execute_on_slurm(plan, plan.executor, writer, missing, tally, interruption)
    elif to_run:
        if plan.may_skip_ray and is_small(plan, missing):
            say("The sweep is small, so it runs on threads of this process (executor=local).")
            plan = replace(plan, executor=ExecutorSettings("local"))
            invocation["executor"] = plan.executor.name
        execute(plan, writer, missing, tally, interruption)
    writer.flush()

    seconds = round(time.monotonic() - started, 1)
    invocation.update(finished=now(), seconds=seconds, workers=tally.workers)
    invocation.update(runs=tally.runs, failed=len(tally.failures))
    writer.save_manifest(manifest)
    if interruption.happened:
        say(f"Interrupted, with {stored + tally.runs:,} of {plan.run_count:,} runs stored.")
    elif to_run:
        say(f"Stored {counted(tally.runs, 'run')} in {seconds} s.")
    _tell_giving_up(tally)
    _tell_failures(plan, tally, to_run)
    if interruption.happened or tally.runs < to_run:
        command = f"command:\n  python -m runner {shlex.join(plan.command)}"
        say(f"To go on, repeat the {'call.' if plan.call else command}")
    return tally.runs == to_run


def _tell_changes(plan: Plan, earlier: Manifest) -> None:
    """Name the code that has changed, which is easily overlooked as the reason for new runs."""
    now = {("algorithm", cell.algorithm.name, cell.algorithm_revision) for cell in plan.cells}
    now |= {("problem", c.instance.problem_name, c.instance.problem_revision) for c in plan.cells}
    before = {
        (kind, cell[kind], cell[f"{kind}_revision"])
        for cell in earlier["cells"]
        for kind in ("algorithm", "problem")
    }
    known = {each[:2] for each in before}
    if changed := sorted({name for kind, name, _ in now - before if (kind, name) in known}):
        say(f"New runs for {some_of(changed)}: its code, or a value that it uses, has changed.")


def _tell_giving_up(tally: Tally) -> None:
    for name, count in tally.gave_up.items():
        say(
            f"{name} gave up in {counted(count, 'run')}: it ended before it reached a limit or an "
            "optimum. The report counts that as no success, and never as speed."
        )


def _tell_failures(plan: Plan, tally: Tally, to_run: int) -> None:
    if not (failures := tally.failures):
        return
    say(f"{counted(len(failures), 'run')} failed. Each has its cause in {plan.output / ERRORS}:")
    for failure in failures[:_FAILURES_SHOWN]:
        say(f"  {failure}")
    if plan.call:
        say(f"The first in full:\n{failures[0].traceback.rstrip()}")
    for name, count in tally.skipped.items():
        say(f"Not tried: {counted(count, 'run')} of {name}, in cells whose first runs all failed.")
    if len(failures) >= plan.max_failures and (left := to_run - tally.runs - len(failures)):
        say(f"Stopped at max_failures={plan.max_failures}, with {counted(left, 'run')} not tried.")
