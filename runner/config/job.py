"""A sweep's settings, layered and checked, before any instance or plug-in is read."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from problems.errors import InputError
from runner.config import values
from runner.config.composing import resolved
from runner.config.layers import Layers, read_layers
from runner.config.library import Library
from runner.config.part import Part, problem_layer, read_part
from runner.config.request import Request
from runner.config.selection import select_instances
from runner.config.sharing import shared_parameters
from runner.config.trees import Tree, merged, without
from runner.plan import ExecutorSettings

_MOST_WORKERS = 100_000


@dataclass(frozen=True)
class Job:
    parts: tuple[Part, ...]
    library: Library
    output: Path
    executor: ExecutorSettings
    shard: tuple[int, int]
    max_failures: int
    dry_run: bool
    typed: Tree
    """What the command line set, where a setting without effect is probably a slip."""
    command: tuple[str, ...]


def read_job(request: Request) -> Job:
    return job_from(read_layers(request), request.library, request.arguments)


def job_from(layers: Layers, library: Library, command: tuple[str, ...]) -> Job:
    settings = merged(layers.filed, layers.typed)
    instances = select_instances(settings, library)
    trees = {name: _part_tree(layers, library, name, specs) for name, specs in instances.items()}
    for name, unwanted in shared_parameters(settings, trees, library).items():
        trees[name]["problem"] = without(trees[name]["problem"], *unwanted)
    parts = tuple(read_part(library, name, tree) for name, tree in trees.items())

    # The sweep's own keys may refer to a problem's, as in output=outputs/${problem.name}.
    first = parts[0].name
    top = resolved(merged(trees[first], {"problem": {"name": first}}))
    output = values.optional_text("output", top["output"])
    default_output = Path("outputs", layers.experiment or "+".join(trees))
    return Job(
        parts=parts,
        library=library,
        output=Path(output).expanduser() if output else default_output,
        executor=_executor(top["executor"]),
        shard=_shard(top["shard"]),
        max_failures=values.count("max_failures", top["max_failures"]),
        dry_run=values.flag("dry_run", top["dry_run"]),
        typed=layers.typed,
        command=command,
    )


def _part_tree(layers: Layers, library: Library, name: str, specs: tuple[str, ...]) -> Tree:
    """The particular beats the general within a layer, and what was typed beats every file."""
    stack = [problem_layer(library, name)]
    for layer in (layers.filed, layers.typed):
        stack += [without(layer, "problems"), layer.get("problems", {}).get(name, {})]
    return merged(*stack, {"instances": list(specs)})


def _executor(tree: Tree) -> ExecutorSettings:
    values.known_keys(tree, ("name", "workers", "address"), "executor.")
    name = values.text("executor", tree.get("name"))
    Library().file("executor", name)
    workers = tree.get("workers")
    if workers is not None:
        workers = values.count("executor.workers", workers, most=_MOST_WORKERS)
    address = values.optional_text("executor.address", tree.get("address"))
    if address is not None and name != "ray":
        raise InputError(f"executor.address names a Ray cluster, which executor={name} can't join.")
    return ExecutorSettings(name, workers, address)


def _shard(value: Any) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", str(value))
    if match is None or int(match[2]) == 0:
        raise values.refusal("shard", value, "I/N, such as 0/4 for the first of four shares")
    index, shares = int(match[1]), int(match[2])
    if index >= shares:
        raise InputError(
            f"shard={value}: shares count from 0, so they are 0/{shares} to {shares - 1}/{shares}."
        )
    return index, shares
