"""An answer that beats a published value is saved at once, in its field's format."""

from pathlib import Path
from urllib.parse import quote

import numpy as np

from problems.formats.solutions import Status, solution_text, status_of
from problems.sources.catalogue.entries import entries
from runner.console import say
from runner.plan import Plan, ProblemInstance
from runner.solving.solution import Solution


def is_best_known(instance_name: str, value: float | None) -> bool:
    """Whether the value is the catalogue's, and nobody has proved it optimal."""
    entry = entries().get(instance_name.lower())
    if entry is None or entry.optimum is None or entry.proven:
        return False
    # A cover is what an independent set leaves.
    return value in (entry.optimum, entry.n - entry.optimum)


def competition_text(
    instance: ProblemInstance, indices: list[int], status: Status | None = None
) -> str:
    subset = np.isin(np.arange(instance.problem.n), indices)
    return solution_text(instance.problem_name, instance.problem, subset, instance.labels, status)


def competition_status(instance: ProblemInstance, found: Solution) -> Status:
    is_proven = found.ended_by == "infeasible" or found.bound == found.objective
    subset = np.isin(np.arange(found.n), found.indices)
    return status_of(instance.problem, subset, found.feasible, is_proven)


def save_record(
    folder: Path, instance: ProblemInstance, indices: list[int], objective: float, beaten: float
) -> str:
    """Returns the announcement."""
    name, worth = instance.instance_name, f"{objective:.15g}"
    path = folder / "records" / quote(f"{name}.{instance.problem_name}.{worth}.sol", safe="")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(competition_text(instance, indices), encoding="utf-8")
        saved = f"The solution is in {path}."
    except OSError as error:
        saved = f"It could not be saved in {path}: {error.strerror}."
    found = f"{name}: {instance.problem.objective_name} = {worth} BEATS the"
    if is_best_known(name, beaten):
        return f"*** NEW RECORD *** {found} best known {beaten:.15g}. {saved}"
    return f"*** {found} stated optimum {beaten:.15g}, so check that value. {saved}"


def announce_records(plan: Plan) -> None:
    """Save the best run of each instance on which one has beaten the stated value."""
    from runner.store.reading import read_batches

    instances = {cell.cell_id: cell.instance for cell in plan.cells}
    columns = ["cell_id", "beat_optimum", "feasible", "best_utility", "objective", "solution"]
    if not any(any(rows[0].to_pylist()) for rows in read_batches(plan.output, ["beat_optimum"])):
        return  # The solutions are by far the largest column.
    best: dict[ProblemInstance, tuple[float, float, list[int]]] = {}
    for rows in read_batches(plan.output, columns):
        for row in rows.filter(rows["beat_optimum"]).to_pylist():
            if row["feasible"] and (instance := instances.get(row["cell_id"])):
                run = row["best_utility"], row["objective"], row["solution"]
                best[instance] = min(run, best.get(instance, run))
    for instance, (_, objective, indices) in best.items():
        if instance.optimum is not None:
            say(save_record(plan.output, instance, indices, objective, instance.optimum))
