"""The two layers of a sweep's settings: what the files say, and what was typed over them."""

from dataclasses import dataclass
from pathlib import Path

from problems.errors import InputError
from runner.config import values
from runner.config.composing import compose_files, read_defaults, read_option
from runner.config.library import Library
from runner.config.overrides import parse_overrides
from runner.config.request import Request
from runner.config.trees import Tree, merged, without

PART_KEYS = (
    *("problem", "instances", "format", "optima", "algorithms", "algorithm"),
    *("protocol", "seeds", "first_seed", "budget", "time_limit"),
)
"""What may differ from problem to problem."""
_SWEEP_KEYS = ("experiment", "problems", "executor", "output", "shard", "max_failures", "dry_run")


@dataclass(frozen=True)
class Layers:
    filed: Tree
    typed: Tree
    experiment: str | None = None


def read_layers(request: Request) -> Layers:
    library = request.library
    choices: dict[str, list[str]] = {}
    typed: Tree = {}
    for layer in parse_overrides(request.overrides):
        ((key, value),) = layer.items()
        if _is_composed_group(key, library):
            choices[key] = list(values.names(key, value))
        else:
            typed = merged(typed, checked(layer, library))

    config_name = _primary(request)
    filed = read_defaults()
    if choices or config_name != "config":
        filed = merged(checked(filed, library), compose_files(library, config_name, choices))
    # A stored config says where it came from, which is no setting.
    filed = checked(without(filed, "origin"), library)
    if typed.get("executor", {}).get("name") == "local":
        filed["executor"] = without(filed["executor"], "address")
    experiment = "+".join(choices.get("experiment", ())) or (request.config_name and config_name)
    return Layers(filed, typed, experiment or None)


def checked(layer: Tree, library: Library) -> Tree:
    """With known keys only, and with each shorthand spelt out so that layers can merge."""
    values.known_keys(layer, (*PART_KEYS, *_SWEEP_KEYS))
    layer = checked_part(layer)
    if "executor" in layer and not isinstance(layer["executor"], dict):
        option = read_option(library, "executor", values.text("executor", layer["executor"]))
        layer["executor"] = {key: value for key, value in option.items() if value is not None}
    if "problems" in layer:
        parts = {}
        for name, part in values.section("problems", layer["problems"]).items():
            library.file("problem", name)
            part = values.section(f"problems.{name}", part)
            values.known_keys(part, PART_KEYS, f"problems.{name}.")
            parts[name] = checked_part(part)
        layer["problems"] = parts
    return layer


def checked_part(part: Tree) -> Tree:
    part = dict(part)
    if "problem" in part and not isinstance(part["problem"], dict):
        part["problem"] = {"name": part["problem"]}
    if "algorithm" in part:
        chosen = part["algorithm"]
        if isinstance(chosen, str | list):
            listed = ",".join(values.names("algorithm", chosen))
            raise InputError(
                f"Choose algorithms with 'algorithms=[{listed}]'. The key `algorithm` holds "
                "their parameters, as in algorithm.ts.tenure=7."
            )
        part["algorithm"] = values.section("algorithm", chosen)
    return part


def _is_composed_group(key: str, library: Library) -> bool:
    """`experiment`, or a config group of the user's own."""
    if key in (*PART_KEYS, *_SWEEP_KEYS):
        return key == "experiment"
    return key.isidentifier() and bool(library.files(key))


def _primary(request: Request) -> str:
    if request.config_name is None:
        return "config"
    name = request.config_name.removesuffix(".yaml")
    users = [folder / f"{name}.yaml" for folder in request.library.user_folders]
    own = next(filter(Path.is_file, users), None)
    if own is not None and name == "config":
        raise InputError.at(own, None, "the name 'config' is taken by the defaults. Rename it.")
    if own is None and name != "config":
        raise InputError(f"--config-name {name}: no --config-dir folder holds {name}.yaml.")
    return name
