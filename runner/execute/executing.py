"""Making the missing runs of a plan, with this process as the driver."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, closing
from dataclasses import replace

from algorithms.specialist import counted_unit
from problems.errors import InputError
from runner.console import say
from runner.execute.driver import Driver, Tally
from runner.execute.executor import Executor, ExecutorFailed
from runner.execute.on_ray.environment import has_ray
from runner.execute.progress import Progress, showing_progress
from runner.execute.scheduler import Scheduler
from runner.interruption import Interruption
from runner.plan import Plan
from runner.store.seeds import Seeds, count_runs
from runner.store.writer import Writer


def execute(
    plan: Plan,
    writer: Writer,
    missing: Mapping[str, Seeds],
    tally: Tally,
    interruption: Interruption,
    showing: Callable[[int, int, str], AbstractContextManager[Progress]] = showing_progress,
) -> None:
    """Make the missing runs on the plan's executor, store them, and count them in `tally`."""
    failed_before = defaultdict(list)
    for failure in writer.earlier_failures:
        failed_before[failure.cell_id].append(failure.seed)
    total = plan.run_count
    stored = total - count_runs(missing)
    # Only the instances and kernels that are still needed get shipped and compiled.
    plan = replace(plan, cells=tuple(cell for cell in plan.cells if len(missing[cell.cell_id])))
    scheduler = Scheduler(plan, missing, failed_before)
    units = {counted_unit(cell.algorithm.built) for cell in plan.cells} - {"nothing"}
    bar = showing(total, stored, " or ".join(sorted(units)) or "evaluations")
    try:
        with closing(start_executor(plan)) as executor, bar as progress:
            driver = Driver(scheduler, executor, writer, tally, plan.max_failures)
            driver.run(interruption, progress)
    except ExecutorFailed as error:
        if not interruption.happened:
            say(f"Error: {error}")


def start_executor(plan: Plan) -> Executor:
    name = plan.executor.name
    if name == "slurm":
        raise InputError(
            "Only a sweep can be split into SLURM jobs. Submit this command itself with sbatch, "
            "with executor=ray or executor=local."
        )
    if name == "ray" and plan.executor.address is None and not has_ray():
        say("Ray is not installed, so the runs go on threads of this process (executor=local).")
        name = "local"
    if name == "local":
        from runner.execute.local import LocalExecutor

        return LocalExecutor(plan)
    from runner.execute.on_ray.driver.executor import RayExecutor

    return RayExecutor(plan)
