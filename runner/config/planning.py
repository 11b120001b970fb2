"""Expand a job into the cells of its grid."""

from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from problems.errors import InputError
from runner.config.contenders import Contender
from runner.config.job import Job
from runner.config.line_up import check_idle_parameters, line_up
from runner.config.notes import Tell
from runner.config.optima import Optima, read_optima
from runner.config.part import Part
from runner.config.problem_recipe import ProblemRecipe
from runner.config.snapshot import snapshot
from runner.config.subjects import build_subjects, find_for
from runner.config.trees import without
from runner.console import say
from runner.plan import Cell, Plan, Subject


def check_job(job: Job, tell: Tell = say) -> list[tuple[Part, ProblemRecipe, list[Contender]]]:
    """All that can be checked and built without reading or downloading an instance."""
    checked = []
    for part in job.parts:
        recipe = ProblemRecipe(job.library, part.name, part.problem)
        recipe.points()
        recipe.check_format(part.format)
        checked.append((part, recipe, line_up(job.library, part)))
    check_idle_parameters(job.library, job.parts, job.typed, tell)
    for name in without(job.typed.get("problems", {}), *(part.name for part in job.parts)):
        tell(f"problems.{name} is set, but {name} is not among the problems.")
    return checked


def plan_job(job: Job, tell: Tell = say) -> Plan:
    checked = check_job(job, tell)
    optima = {repr(part.optima): read_optima(part.optima) for part in job.parts}

    cells: list[Cell] = []
    files: list[Path] = []
    left_out: dict[str, str] = {}
    advice: dict[str, None] = {}
    for part, recipe, contenders in checked:
        found = find_for(part, recipe)
        if found.left_out:
            left_out |= found.left_out
            advice[found.advice()] = None
        subjects = build_subjects(recipe, found.instances, optima[repr(part.optima)], tell)
        cells += _cells(part, subjects, contenders)
        files += [*recipe.target.files, *(file for each in contenders for file in each.files)]
    if not cells:
        raise InputError("\n".join(["There is nothing to run.", *advice]))
    for note in advice:
        tell(note)
    for stated in optima.values():
        _check_optima(job, stated, list(left_out), tell)

    return Plan(
        cells=tuple(cells),
        output=job.output,
        executor=job.executor,
        shard=job.shard,
        max_failures=job.max_failures,
        plugins=_importable(files),
        config_yaml=snapshot(job),
        command=job.command,
        left_out=left_out,
    )


def _cells(
    part: Part, subjects: Sequence[Subject], contenders: Sequence[Contender]
) -> Iterator[Cell]:
    for subject, protocol, budget, contender in product(
        subjects, part.protocols, part.budgets, contenders
    ):
        yield Cell(
            subject=subject,
            algorithm_name=contender.name,
            algorithm=contender.algorithm,
            params=contender.params,
            base_algorithm=contender.base,
            algorithm_revision=contender.revision,
            protocol=protocol,
            budget=budget,
            time_limit=part.time_limit,
            seeds=part.seeds,
        )


def _check_optima(job: Job, optima: Optima, left_out: Sequence[str], tell: Tell) -> None:
    typed = job.typed.get("optima")
    for note in optima.review(list(typed) if isinstance(typed, dict) else [], left_out):
        tell(note)


def _importable(files: Sequence[Path]) -> tuple[Path, ...]:
    by_stem: dict[str, Path] = {}
    for file in files:
        if by_stem.setdefault(file.stem, file) != file:
            raise InputError(f"{file} and {by_stem[file.stem]} have one name. Rename either.")
    return tuple(by_stem.values())
