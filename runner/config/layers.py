"""The layers of settings: the defaults, a problem's file, the experiment, and what was typed."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from problems.errors import InputError
from runner.config.composing import compose_files, read_option
from runner.config.invocation import Invocation
from runner.config.library import Library
from runner.config.yaml_files import resolved
from runner.request import values
from runner.request.component import shown_name
from runner.request.executors import keys_of_others
from runner.request.keys import GridKeys, ProblemKeys, defaults_of, keys_of
from runner.request.values import MISSING, Tree, merged, without

_KEYS = keys_of(GridKeys)
_FIRST_KEYS = (
    *("problem", "instances", "format", "optima", "algorithms", "algorithm", "protocol", "seeds"),
    *("first_seed", "budget", "time_limit", "cpu_limit", "problems", "focus", "output"),
    *("executor", "shard", "max_failures", "dry_run"),
)
"""A user's config group may be older than any other key, and keeps its name."""


@dataclass(frozen=True)
class Layers:
    filed: Tree
    """What an experiment, a primary config or a stored config says."""
    typed: Tree
    """What the arguments and keywords say, where a setting without effect is probably a slip."""
    experiment: str | None = None


def read_layers(invocation: Invocation) -> Layers:
    library = invocation.library
    choices: dict[str, list[str]] = {}
    typed: Tree = {}
    keywords = [{key: value} for key, value in invocation.keywords.items()]
    for layer in keywords + _parsed(invocation.overrides):
        ((key, value),) = layer.items()
        if _is_composed_group(key, value, library):
            choices[key] = list(values.names(key, value))
        else:
            typed = merged(typed, spelt_out(layer, library))

    config_name = _primary(invocation)
    filed = _composed(library, config_name, choices) if choices or config_name != "config" else {}
    if (executor := typed.get("executor", {}).get("name")) is not None:
        filed["executor"] = without(filed.get("executor", {}), *keys_of_others(executor))
    experiment = "+".join(choices.get("experiment", ())) or (invocation.config_name and config_name)
    return Layers(filed, typed, experiment or None)


def typed_layer(overrides: Sequence[str], keys: Collection[str], library: Library) -> Tree:
    """The KEY=VALUE arguments of a command that takes only these of a sweep's keys."""
    typed: Tree = {}
    for layer in _parsed(overrides):
        _refuse_misplaced(layer, library)
        try:
            values.known_keys(layer, keys)
        except InputError as error:
            raise InputError(f"{error} --help lists this command's options.") from error
        typed = merged(typed, problem_spelt_out(layer))
    return typed


def algorithm_layer(library: Library) -> Tree:
    names = library.names("algorithm")
    return {"algorithm": {name: read_option(library, "algorithm", name) for name in names}}


def problem_layer(library: Library, name: str) -> Tree:
    """What the files of a problem and of the algorithms say, below any experiment."""
    own = read_option(library, "problem", name)
    return merged(
        algorithm_layer(library),
        problem_spelt_out({"algorithm": own.get("algorithm")}),
        {"problem": without(own, "algorithm", "solve") | {"name": shown_name(name)}},
    )


def completed(library: Library, settings: Tree) -> Tree:
    """Merged layers over the defaults, with every interpolation resolved."""
    defaults = spelt_out(defaults_of(GridKeys), library)
    whole = resolved(merged(defaults, settings))
    if "budget" not in settings and (whole["cpu_limit"] or whole["time"]):
        return completed(library, settings | {"budget": None})
    return whole


def spelt_out(layer: Tree, library: Library) -> Tree:
    """The layer with each shorthand written in full, so that it can merge. Keys must be known."""
    _refuse_misplaced(layer, library)
    values.known_keys(layer, _KEYS)
    layer = problem_spelt_out(layer)
    if "executor" in layer and not isinstance(layer["executor"], dict):
        option = read_option(library, "executor", values.text("executor", layer["executor"]))
        layer["executor"] = {key: value for key, value in option.items() if value is not None}
    if "problems" in layer:
        sections = {}
        for name, section in values.section("problems", layer["problems"]).items():
            if ("problem", name) not in library.objects:
                library.file("problem", name)
            section = values.section(f"problems.{name}", section)
            values.known_keys(section, ["problem", *keys_of(ProblemKeys)], f"problems.{name}.")
            sections[name] = problem_spelt_out(section)
        layer["problems"] = sections
    return layer


def problem_spelt_out(section: Tree) -> Tree:
    """`spelt_out`, for the keys that may differ from problem to problem."""
    section = dict(section)
    if "problem" in section and not isinstance(section["problem"], dict):
        section["problem"] = {"name": section["problem"]}
    if section.get("time") is not None:
        section["time_limit"] = section["time"]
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


def _parsed(overrides: Sequence[str]) -> list[Tree]:
    if not overrides:
        return []  # A call with keywords alone needs no Hydra.
    from runner.config.overrides import parse_overrides

    return parse_overrides(overrides)


def _composed(library: Library, config_name: str, choices: dict[str, list[str]]) -> Tree:
    tree = compose_files(library, config_name, choices)
    # A stored config says where it came from, which is no setting. A `???` leaves the default.
    tree = without(tree, "origin", *(key for key in tree if tree[key] is MISSING))
    try:
        return spelt_out(tree, library)
    except InputError as error:
        files = [str(library.file(group, name)) for group in choices for name in choices[group]]
        raise InputError(f"{', '.join(files) or config_name + '.yaml'}: {error}") from error


def _is_composed_group(key: str, value: object, library: Library) -> bool:
    """Whether the key chooses a file: an experiment, or one in a config group of the user's."""
    if key in _FIRST_KEYS or isinstance(value, bool):
        return False
    return key.isidentifier() and bool(library.files(key))


def _primary(invocation: Invocation) -> str:
    if invocation.config_name is None:
        return "config"
    name = invocation.config_name.removesuffix(".yaml")
    users = [folder / f"{name}.yaml" for folder in invocation.library.user_folders]
    own = next(filter(Path.is_file, users), None)
    if own is not None and name == "config":
        raise InputError.at(own, None, "the name 'config' is taken by the defaults. Rename it.")
    if own is None and name != "config":
        raise InputError(f"--config-name {name}: no --config-dir folder holds {name}.yaml.")
    return name


def _refuse_misplaced(layer: Tree, library: Library) -> None:
    """Refuse a parameter that lacks the start of its key, as `tenure=3` and `ts.tenure=3` do."""
    for key, value in without(layer, *_KEYS).items():
        places = list(dict.fromkeys(_places_of(key, library)))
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


def _places_of(key: str, library: Library) -> Iterator[str]:
    """Where a parameter belongs that was given without its prefix."""
    for group in ("executor", "problem", "algorithm"):
        for name in library.files(group):
            if key in without(read_option(library, group, name), "name", "solve"):
                yield repr(f"algorithm.{name}.{key}" if group == "algorithm" else f"{group}.{key}")
