"""The instances of one problem: found, given their optima, and built."""

from collections.abc import Sequence
from dataclasses import replace

from problems.errors import InputError
from problems.instance import Instance
from problems.sources.finding import Found, find_instances
from runner.config.content_hash import content_hash
from runner.config.notes import Tell, instance_notes, some_of
from runner.config.optima import Optima
from runner.config.part import Part
from runner.config.problem_recipe import ProblemRecipe
from runner.config.user_code import blaming
from runner.plan import Subject


def find_for(part: Part, recipe: ProblemRecipe) -> Found:
    if recipe.is_sized:
        if part.instances:
            raise InputError(
                f"{part.name} is made from its size alone, so it takes no instances. Set the size "
                "with problem.n=50, or several with 'problem.n=[50,100]'."
            )
        return Found(recipe.own_instances(), {})
    if not part.instances:
        raise InputError(
            f"Say what to run {part.name} on: 'instances=[...]' takes files, folders, globs, "
            "and the names and generators that `python -m runner instances list` shows."
        )
    with blaming(recipe.target.files, f"reading instances of {part.name}"):
        return find_instances(part.name, recipe.target.callable, part.instances, part.format)


def build_subjects(
    recipe: ProblemRecipe, instances: Sequence[Instance], optima: Optima, tell: Tell
) -> list[Subject]:
    points = recipe.points()
    for note in instance_notes(instances):
        tell(note)
    return [
        subject
        for digest, instance in _distinct(instances, optima, recipe.name, tell).items()
        for subject in recipe.build(instance, digest, points)
    ]


def _distinct(
    instances: Sequence[Instance], optima: Optima, problem_name: str, tell: Tell
) -> dict[str, Instance]:
    """By hash, the first of each content, with the best-founded optimum of its copies."""
    copies: dict[str, list[Instance]] = {}
    for instance in instances:
        copies.setdefault(content_hash(instance.data), []).append(instance)
    distinct = {}
    repeats = []
    for instance_hash, same in copies.items():
        stated = [optima.of(problem_name, copy.name) for copy in same]
        stated += [copy.optimum for copy in same]
        optimum = next((value for value in stated if value is not None), None)
        distinct[instance_hash] = replace(same[0], optimum=optimum)
        repeats += [f"{copy.name} = {same[0].name}" for copy in same[1:]]
    if repeats:
        tell(f"Instances with equal content are run once: {some_of(repeats)}.")
    return distinct
