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
    filed = checked(read_defaults(), library)
    if choices or config_name != "config":
        filed = merged(filed, _composed(library, config_name, choices))
    if typed.get("executor", {}).get("name") == "local":
        filed["executor"] = without(filed["executor"], "address")
    experiment = "+".join(choices.get("experiment", ())) or (request.config_name and config_name)
    return Layers(filed, typed, experiment or None)


def checked(layer: Tree, library: Library) -> Tree:
    """With known keys only, and with each shorthand spelt out so that layers can merge."""
    for key in without(layer, *PART_KEYS, *_SWEEP_KEYS):
        if places := _places_of(key, library):
            raise InputError(f"Unknown key {key!r}. Did you mean {' or '.join(places)}?")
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
        part["algorithm"] = {
            name: values.section(f"algorithm.{name}", own)
            for name, own in values.section("algorithm", chosen).items()
        }
    return part


def _composed(library: Library, config_name: str, choices: dict[str, list[str]]) -> Tree:
    # A stored config says where it came from, which is no setting.
    tree = without(compose_files(library, config_name, choices), "origin")
    try:
        return checked(tree, library)
    except InputError as error:
        files = [str(library.file(group, name)) for group in choices for name in choices[group]]
        raise InputError(f"{', '.join(files) or config_name + '.yaml'}: {error}") from error


def _places_of(key: str, library: Library) -> list[str]:
    """Where a parameter belongs that was given without its prefix."""
    places = [
        f"algorithm.{name}.{key}" if group == "algorithm" else f"{group}.{key}"
        for group in ("executor", "problem", "algorithm")
        for name in library.files(group)
        if key in without(read_option(library, group, name), "name", "solve")
    ]
    return [repr(place) for place in dict.fromkeys(places)]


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
