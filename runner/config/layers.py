"""The layers of settings: a problem's file, then the experiment, then what was typed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from problems.errors import InputError
from problems.formats.options import READ_OPTIONS
from runner.config import values
from runner.config.command_line import CommandLine
from runner.config.composing import compose_files, read_defaults, read_option
from runner.config.constraints import CONSTRAINT_KEYS
from runner.config.executors import keys_of_others
from runner.config.library import Library
from runner.config.overrides import parse_overrides
from runner.config.values import Tree, merged, without

_LATER_KEYS = (*READ_OPTIONS, *CONSTRAINT_KEYS)
"""A user's config group may be older than these, and keeps its name."""
PROBLEM_KEYS = (
    *("problem", "instances", "format", "optima", "algorithms", "algorithm"),
    *("protocol", "seeds", "first_seed", "budget", "time_limit", "cpu_limit"),
    *_LATER_KEYS,
)
"""What may differ from problem to problem."""
_SWEEP_KEYS = (
    *("experiment", "problems", "focus", "output"),
    *("executor", "shard", "max_failures", "dry_run"),
)


@dataclass(frozen=True)
class Layers:
    filed: Tree
    typed: Tree
    experiment: str | None = None


def read_layers(command_line: CommandLine) -> Layers:
    library = command_line.library
    choices: dict[str, list[str]] = {}
    typed: Tree = {}
    keywords = [{key: value} for key, value in command_line.keywords.items()]
    for layer in keywords + parse_overrides(command_line.overrides):
        ((key, value),) = layer.items()
        if _is_composed_group(key, library):
            choices[key] = list(values.names(key, value))
        else:
            typed = merged(typed, checked(layer, library))

    config_name = _primary(command_line)
    filed = checked(read_defaults(library), library)
    if choices or config_name != "config":
        filed = merged(filed, _composed(library, config_name, choices))
    if (executor := typed.get("executor", {}).get("name")) is not None:
        filed["executor"] = without(filed["executor"], *keys_of_others(executor))
    experiment = "+".join(choices.get("experiment", ())) or (
        command_line.config_name and config_name
    )
    return Layers(filed, typed, experiment or None)


def checked(layer: Tree, library: Library) -> Tree:
    """With known keys only, and with each shorthand spelt out so that layers can merge."""
    _refuse_misplaced(layer, (*PROBLEM_KEYS, *_SWEEP_KEYS), library)
    values.known_keys(layer, (*PROBLEM_KEYS, *_SWEEP_KEYS))
    layer = checked_problem(layer)
    if "executor" in layer and not isinstance(layer["executor"], dict):
        option = read_option(library, "executor", values.text("executor", layer["executor"]))
        layer["executor"] = {key: value for key, value in option.items() if value is not None}
    if "problems" in layer:
        sections = {}
        for name, section in values.section("problems", layer["problems"]).items():
            if ("problem", name) not in library.objects:
                library.file("problem", name)
            section = values.section(f"problems.{name}", section)
            values.known_keys(section, PROBLEM_KEYS, f"problems.{name}.")
            sections[name] = checked_problem(section)
        layer["problems"] = sections
    return layer


def checked_problem(section: Tree) -> Tree:
    section = dict(section)
    if "problem" in section and not isinstance(section["problem"], dict):
        section["problem"] = {"name": section["problem"]}
    if isinstance(section.get("algorithms"), dict):
        raise InputError("Parameters go under `algorithm`, as in algorithm.ts.tenure=7.")
    if "algorithm" in section:
        chosen = section["algorithm"]
        if isinstance(chosen, str | list):
            listed = ",".join(values.names("algorithm", chosen))
            raise InputError(
                f"Choose algorithms with 'algorithms=[{listed}]'. The key `algorithm` holds "
                "their parameters, as in algorithm.ts.tenure=7."
            )
        section["algorithm"] = {
            name: values.section(f"algorithm.{name}", own)
            for name, own in values.section("algorithm", chosen).items()
        }
    return section


def _composed(library: Library, config_name: str, choices: dict[str, list[str]]) -> Tree:
    # A stored config says where it came from, which is no setting.
    tree = without(compose_files(library, config_name, choices), "origin")
    try:
        return checked(tree, library)
    except InputError as error:
        files = [str(library.file(group, name)) for group in choices for name in choices[group]]
        raise InputError(f"{', '.join(files) or config_name + '.yaml'}: {error}") from error


def _refuse_misplaced(layer: Tree, keys: Sequence[str], library: Library) -> None:
    """A parameter that lacks the start of its key, as `tenure=3` and `ts.tenure=3` do."""
    for key, value in without(layer, *keys).items():
        places = _places_of(key, library)
        if isinstance(value, dict) and value:
            parameter, setting = next(iter(value.items()))
            ending = f"{parameter}={values.shown(setting).replace(' ', '')}".replace('"', "")
            if key in library.names("problem"):
                places = [f"problem.{ending}"]
            elif owner := _owner_of(key, parameter, library):
                places = [f"algorithm.{owner}.{ending}"]
        if places:
            raise InputError(f"Unknown key {key!r}. Did you mean {' or '.join(places)}?")


def _owner_of(name: str, parameter: str, library: Library) -> str | None:
    """The algorithm that holds a parameter. In `compset_ts`, that may be either part."""
    known = library.names("algorithm")
    if name in known:
        return name
    outer, _, inner = name.partition("_")
    if outer not in known or inner not in known:
        return None
    return inner if parameter in read_option(library, "algorithm", inner) else outer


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
    if key in (*PROBLEM_KEYS, *_SWEEP_KEYS) and key not in _LATER_KEYS:
        return key == "experiment"
    return key.isidentifier() and bool(library.files(key))


def _primary(command_line: CommandLine) -> str:
    if command_line.config_name is None:
        return "config"
    name = command_line.config_name.removesuffix(".yaml")
    users = [folder / f"{name}.yaml" for folder in command_line.library.user_folders]
    own = next(filter(Path.is_file, users), None)
    if own is not None and name == "config":
        raise InputError.at(own, None, "the name 'config' is taken by the defaults. Rename it.")
    if own is None and name != "config":
        raise InputError(f"--config-name {name}: no --config-dir folder holds {name}.yaml.")
    return name


def algorithm_layer(library: Library) -> Tree:
    names = library.names("algorithm")
    return {"algorithm": {name: read_option(library, "algorithm", name) for name in names}}


def problem_layer(library: Library, name: str) -> Tree:
    """What the files of a problem and of the algorithms say, below any experiment."""
    own = read_option(library, "problem", name)
    return merged(
        algorithm_layer(library),
        checked_problem({"algorithm": own.get("algorithm")}),
        {"problem": without(own, "algorithm", "solve")},
    )


def typed_layer(
    overrides: Sequence[str], keys: Sequence[str], library: Library | None = None
) -> Tree:
    typed: Tree = {}
    for layer in parse_overrides(overrides):
        # A sweep's key, such as `budget`, is no parameter, though this command may not take it.
        _refuse_misplaced(layer, (*keys, *PROBLEM_KEYS, *_SWEEP_KEYS), library or Library())
        try:
            values.known_keys(layer, keys)
        except InputError as error:
            raise InputError(f"{error} --help lists this command's options.") from error
        typed = merged(typed, checked_problem(layer))
    return typed
