"""A job as YAML that needs no other config: for `--cfg job`, and to store beside results."""

from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path

import yaml
from omegaconf import OmegaConf

from runner.config.composing import read_defaults
from runner.config.job import Job, job_from
from runner.config.layers import Layers, checked
from runner.config.library import Library
from runner.config.line_up import sections_used
from runner.config.overrides import escaped
from runner.config.part import Part
from runner.config.trees import Tree, merged, without


def snapshot(job: Job) -> str:
    """It also works as an experiment file."""
    parts = {part.name: _part_tree(job.library, part) for part in job.parts}
    # At the top level, `problem` and `instances` would select rather than set.
    first = without(parts[job.parts[0].name], "problem", "instances")
    shared = {key: first[key] for key in first if all(p[key] == first[key] for p in parts.values())}
    settings = {
        "problems": {name: without(part, *shared) for name, part in parts.items()},
        **shared,
        "executor": asdict(job.executor),
        "output": str(job.output),
        "shard": "{}/{}".format(*job.shard),
        "max_failures": job.max_failures,
        "origin": {
            "working_folder": str(Path.cwd()),
            "config_dirs": [str(folder) for folder in job.library.user_folders],
        },
    }
    return as_yaml(escaped(settings))


def as_yaml(settings: Tree) -> str:
    # OmegaConf quotes the text that it would otherwise read back as a number.
    return "# @package _global_\n" + OmegaConf.to_yaml(settings)


@contextmanager
def restored(config_yaml: str) -> Iterator[Job]:
    """The job of a snapshot, inside the folder that its relative paths start from."""
    settings = yaml.safe_load(config_yaml)
    origin = OmegaConf.create(settings.pop("origin"))
    folder = Path(origin.working_folder)
    with chdir(folder if folder.is_dir() else Path.cwd()):
        library = Library.including(origin.config_dirs)
        filed = checked(merged(read_defaults(), settings), library)
        yield job_from(Layers(filed, {}), library, ())


def _part_tree(library: Library, part: Part) -> Tree:
    return {
        "problem": part.problem,
        "instances": list(part.instances) or None,
        "format": part.format,
        "optima": part.optima,
        "algorithms": list(part.algorithms),
        "algorithm": {own: part.algorithm[own] for own in sections_used(library, part)},
        "protocol": _one_or_list(part.protocols),
        "seeds": len(part.seeds),
        "first_seed": part.seeds.start,
        "budget": _one_or_list(part.budgets),
        "time_limit": part.time_limit,
    }


def _one_or_list(axis: tuple[object, ...]) -> object:
    return axis[0] if len(axis) == 1 else list(axis)
