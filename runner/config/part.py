"""One problem's share of a sweep, with every setting decided."""

from dataclasses import dataclass
from typing import Any

from problems.errors import InputError
from runner.config import values
from runner.config.composing import read_option, resolved
from runner.config.layers import PART_KEYS, checked_part
from runner.config.library import Library
from runner.config.trees import Tree, merged, without

_MOST_SEEDS = 10**8


@dataclass(frozen=True)
class Part:
    name: str
    problem: Tree
    """`_target_` and the parameters, any of which may be an axis."""
    instances: tuple[str, ...]
    format: str | None
    optima: Tree | str | None
    algorithms: tuple[str, ...]
    algorithm: dict[str, Tree]
    """For every algorithm file, `_target_` and the parameters."""
    protocols: tuple[str, ...]
    seeds: range
    budgets: tuple[int, ...]
    time_limit: float | None


def algorithm_layer(library: Library) -> Tree:
    names = library.files("algorithm")
    return {"algorithm": {name: read_option(library, "algorithm", name) for name in names}}


def problem_layer(library: Library, name: str) -> Tree:
    """What the files of a problem and of the algorithms say, below any experiment."""
    own = read_option(library, "problem", name)
    return merged(
        algorithm_layer(library),
        checked_part({"algorithm": own.get("algorithm")}),
        {"problem": without(own, "algorithm", "solve")},
    )


def read_part(library: Library, name: str, settings: Tree) -> Part:
    """From all the layers, merged."""
    tree = resolved(merged(settings, {"problem": {"name": name}}))
    tree = {key: tree.get(key) for key in PART_KEYS}
    first_seed = values.count("first_seed", tree["first_seed"], least=0)
    budgets = [values.count("budget", budget) for budget in values.axis("budget", tree["budget"])]
    optima = tree["optima"]
    return Part(
        name=name,
        problem=without(tree["problem"], "name"),
        instances=values.names("instances", tree["instances"]) if tree["instances"] else (),
        format=values.optional_text("format", tree["format"]),
        optima=optima if isinstance(optima, dict) else _optima_file(optima),
        algorithms=values.names("algorithms", tree["algorithms"]),
        algorithm=_algorithm_sections(library, tree["algorithm"]),
        protocols=_protocols(tree["protocol"]),
        seeds=range(first_seed, first_seed + _seed_count(tree["seeds"])),
        budgets=tuple(dict.fromkeys(budgets)),
        time_limit=values.seconds("time_limit", tree["time_limit"]),
    )


def _optima_file(value: Any) -> str | None:
    if value is not None and not isinstance(value, str):
        raise values.refusal("optima", value, "a CSV file, or set as optima.INSTANCE=VALUE")
    return value


def _seed_count(value: Any) -> int:
    if isinstance(value, list):
        raise InputError(
            "seeds is how many seeds to run, not a list of them: seeds=3 first_seed=5 runs "
            "seeds 5, 6 and 7."
        )
    return values.count("seeds", value, most=_MOST_SEEDS)


def _protocols(value: Any) -> tuple[str, ...]:
    protocols = values.names("protocol", value)
    for protocol in protocols:
        Library().file("protocol", protocol)
    return protocols


def _algorithm_sections(library: Library, sections: Tree) -> dict[str, Tree]:
    files = library.files("algorithm")
    for name in sections:
        if name not in files:
            outer, _, inner = name.partition("_")
            if outer in files and inner in files:
                raise InputError(
                    f"algorithm.{name} has no parameters of its own, so that it stays paired "
                    f"with {inner}. Set algorithm.{inner}.KEY or algorithm.{outer}.KEY."
                )
            values.known_keys({name: None}, files, "algorithm.")
    return sections
