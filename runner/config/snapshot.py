"""A sweep as YAML that needs no other config: for `--cfg job`, and to store beside results."""

from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path

import yaml
from omegaconf import OmegaConf

from problems.errors import InputError
from runner.config.algorithm_specs import sections_used
from runner.config.composing import read_defaults
from runner.config.constraints import CONSTRAINT_KEYS
from runner.config.layers import PROBLEM_KEYS, Layers, checked
from runner.config.library import HIDDEN, Library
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
    settings: Tree = {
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
    if sweep.library.objects:
        settings["origin"]["python_objects"] = [list(key) for key in sweep.library.objects]
    return as_yaml(escaped(settings))


def as_yaml(settings: Tree) -> str:
    # OmegaConf quotes the text that it would otherwise read back as a number.
    return "# @package _global_\n" + OmegaConf.to_yaml(settings)


@contextmanager
def restored(config_yaml: str) -> Iterator[SweepSettings]:
    """The sweep of a snapshot, inside the folder that its relative paths start from.

    What was given as a Python object is left out, or has a stand-in.
    """
    settings = yaml.safe_load(config_yaml)
    origin = OmegaConf.create(settings.pop("origin"))
    folder = Path(origin.working_folder)
    with chdir(folder if folder.is_dir() else Path.cwd()):
        library = Library.including(origin.config_dirs)
        if objects := objects_named_in(config_yaml):
            library = _leave_out(settings, objects, library)
        filed = checked(merged(read_defaults(library), settings), library)
        yield sweep_from(Layers(filed, {}), library, ())


def objects_named_in(config_yaml: str) -> list[tuple[str, str]]:
    """The group and the name of each."""
    origin = yaml.safe_load(config_yaml)["origin"]
    return [(group, name) for group, name in origin.get("python_objects", ())]


def _leave_out(settings: Tree, objects: list[tuple[str, str]], library: Library) -> Library:
    for name, own in list(settings["problems"].items()):
        listed = own.get("instances") or []
        own["instances"] = [spec for spec in listed if ("instance", spec) not in objects] or None
        if ("problem", name) in objects or (listed and not own["instances"]):
            del settings["problems"][name]
    if not settings["problems"]:
        raise InputError("Every problem or instance was given as a Python object.")
    # A descent that fits everything stands in for each algorithm, so that the instances are built.
    lost = [name for group, name in objects if group == "algorithm"]
    stand_in = f"{HIDDEN}shc" if "shc" in lost else library.built_in_name("algorithm", "shc")
    for name in lost:
        library = library.holding("algorithm", name, (stand_in,))
    for section in (settings, *settings["problems"].values()):
        section["algorithm"] = without(section.get("algorithm", {}), *lost)
    return library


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
        **{key: list(v) if isinstance(v, tuple) else v for key, v in vars(own.reading).items()},
        **dict.fromkeys(CONSTRAINT_KEYS),
        **own.constraints,
    }
    for key in vars(own.rules[0]):
        axis = list(dict.fromkeys(getattr(rules, key) for rules in own.rules))
        axis = [None if key == "budget" and value == UNLIMITED else value for value in axis]
        tree[key] = axis[0] if len(axis) == 1 else axis
    return {key: tree[key] for key in PROBLEM_KEYS}
