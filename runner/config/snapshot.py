"""A sweep as YAML that needs no other config: for `--cfg job`, and to store beside results."""

from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path

import yaml
from omegaconf import OmegaConf

from runner.config.algorithm_specs import sections_used
from runner.config.composing import read_defaults
from runner.config.layers import PROBLEM_KEYS, Layers, checked
from runner.config.library import Library
from runner.config.overrides import escaped
from runner.config.settings import ProblemSettings, SweepSettings, sweep_from
from runner.config.values import Tree, merged, without
from runner.plan import UNLIMITED


def snapshot(sweep: SweepSettings) -> str:
    """It also works as an experiment file."""
    trees = {own.name: _problem_tree(sweep.library, own) for own in sweep.problems}
    # At the top level, `problem` and `instances` would select rather than set.
    first = without(trees[sweep.problems[0].name], "problem", "instances")
    shared = {key: first[key] for key in first if all(p[key] == first[key] for p in trees.values())}
    settings = {
        "problems": {name: without(own, *shared) for name, own in trees.items()},
        **shared,
        "executor": asdict(sweep.executor),
        "focus": sweep.focus,
        "output": str(sweep.output),
        "shard": "{}/{}".format(*sweep.shard),
        "max_failures": sweep.max_failures,
        "origin": {
            "working_folder": str(Path.cwd()),
            "config_dirs": [str(folder) for folder in sweep.library.user_folders],
        },
    }
    return as_yaml(escaped(settings))


def as_yaml(settings: Tree) -> str:
    # OmegaConf quotes the text that it would otherwise read back as a number.
    return "# @package _global_\n" + OmegaConf.to_yaml(settings)


@contextmanager
def restored(config_yaml: str) -> Iterator[SweepSettings]:
    """The sweep of a snapshot, inside the folder that its relative paths start from."""
    settings = yaml.safe_load(config_yaml)
    origin = OmegaConf.create(settings.pop("origin"))
    folder = Path(origin.working_folder)
    with chdir(folder if folder.is_dir() else Path.cwd()):
        library = Library.including(origin.config_dirs)
        filed = checked(merged(read_defaults(library), settings), library)
        yield sweep_from(Layers(filed, {}), library, ())


def _problem_tree(library: Library, own: ProblemSettings) -> Tree:
    tree: Tree = {
        "problem": own.problem,
        "instances": list(own.instances) or None,
        "format": own.format,
        "optima": own.optima,
        "algorithms": list(own.algorithms),
        "algorithm": {name: own.algorithm[name] for name in sections_used(library, own)},
        "seeds": len(own.seeds),
        "first_seed": own.seeds.start,
    }
    for key in vars(own.rules[0]):
        axis = list(dict.fromkeys(getattr(rules, key) for rules in own.rules))
        axis = [None if key == "budget" and value == UNLIMITED else value for value in axis]
        tree[key] = axis[0] if len(axis) == 1 else axis
    return {key: tree[key] for key in PROBLEM_KEYS}
