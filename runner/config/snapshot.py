"""A request as YAML that needs no other config: for `--cfg job`, and to store beside results."""

from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.config.layers import Layers, spelt_out
from runner.config.library import Library
from runner.config.spelling import each_value, marked
from runner.config.yaml_files import as_yaml, resolved
from runner.request.component import HIDDEN
from runner.request.keys import Key, ProblemKeys, checked, keys_of
from runner.request.request import GivenInstance, ProblemRequest, Request
from runner.request.values import Tree, without

GLOBAL = "# @package _global_\n"
"""The first line of a file whose keys are those of a whole sweep."""
Move = Callable[[str], str]
"""Gives the place where what once had an absolute path is now."""


def snapshot(request: Request, settings: dict[str, Tree], library: Library) -> str:
    """The request, with each problem's `completed` settings. It also works as an experiment."""
    trees = {
        name: _problem_tree(own, settings[name])
        for name, own in zip(settings, request.problems, strict=True)
    }
    # At the top level, `problem` and `instances` would select rather than set.
    first = without(next(iter(trees.values())), "problem", "instances")
    shared = {key: first[key] for key in first if all(p[key] == first[key] for p in trees.values())}
    origin: Tree = {
        "working_folder": str(Path.cwd()),
        "config_dirs": [str(folder) for folder in library.user_folders],
    }
    instances = (each for own in request.problems for each in own.instances)
    data = [("instance", str(each)) for each in instances if isinstance(each, GivenInstance)]
    if objects := dict.fromkeys([*library.objects, *data]):
        origin["python_objects"] = list(map(list, objects))
    return GLOBAL + as_yaml(
        {
            "problems": {name: without(own, *shared) for name, own in trees.items()},
            **shared,
            "executor": asdict(request.executor),
            "focus": request.focus,
            "output": str(request.output),
            "shard": "{}/{}".format(*request.shard),
            "max_failures": request.max_failures,
            "origin": origin,
        }
    )


def _problem_tree(request: ProblemRequest, settings: Tree) -> Tree:
    own = without(checked(ProblemKeys, settings), "time") | vars(request.reading)
    parts = (part for each in request.algorithms for part in each.parts())
    return {
        "problem": without(settings["problem"], "name") | request.problem.parameters,
        **{name: _as_typed(keys_of(ProblemKeys)[name], own[name]) for name in own},
        "algorithms": list(own["algorithms"]),
        "algorithm": {
            each.section: own["algorithm"][each.section] | each.parameters for each in parts
        },
        "instances": list(request.instances) or None,
    }


def _as_typed(key: Key, value: Any) -> Any:
    if key.is_axis and len(value) == 1:
        return value[0]
    if key.takes_objects and isinstance(value, list):
        return list(map(plain_value, value))
    return list(value) if isinstance(value, tuple) else value


@contextmanager
def restored(config_yaml: str, move: Move = str) -> Iterator[tuple[Layers, Library]]:
    """The settings of a snapshot, inside the folder that its relative paths start from.

    What was given as a Python object is left out, or has a stand-in.
    """
    settings, origin = with_paths(config_yaml, move)
    folder = Path(origin["working_folder"])
    with chdir(folder if folder.is_dir() else Path.cwd()):
        library = Library.including(each for each in origin["config_dirs"] if Path(each).is_dir())
        if objects := objects_named_in(config_yaml):
            library = _leave_out(settings, objects, library)
        # An algorithm whose file is gone must not keep the others from being built.
        for section in (settings, *settings["problems"].values()):
            given = section.get("algorithm", {})
            section["algorithm"] = without(given, *without(given, *library.names("algorithm")))
        yield Layers(spelt_out(settings, library), {}), library


def with_paths(config_yaml: str, move: Move = str) -> tuple[Tree, Tree]:
    """A snapshot's settings and its origin, with `move` applied to each absolute path."""
    settings = marked(yaml.safe_load(config_yaml))

    def moved(value: Any) -> Any:
        is_absolute = isinstance(value, str) and value.startswith(("/", "~/"))
        return move(str(Path(resolved({"": value})[""]).expanduser())) if is_absolute else value

    for section in (settings, *settings["problems"].values()):
        for key in section.keys() & {"instances", "optima"}:
            section[key] = each_value(moved, section[key])
    return settings, each_value(moved, settings.pop("origin"))


def objects_named_in(config_yaml: str) -> list[tuple[str, str]]:
    """The group and the name of each thing that was given in Python."""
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
