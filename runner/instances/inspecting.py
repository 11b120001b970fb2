"""How instances were understood, without running anything."""

import json
from typing import Any

import numpy as np

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.data.read_options import READ_OPTIONS, ReadOptions
from problems.errors import InputError
from problems.instance import Instance
from problems.problem import Problem
from problems.sources.catalogue.entries import COLLECTIONS, entries
from problems.sources.catalogue.lookup import Catalogue
from problems.sources.finding import find_instances
from problems.sources.generators import ALL_GENERATORS
from runner.content_hash import content_hash

_LABELS_SHOWN = 5
_HASH_DIGITS = 16


def inspect_instances(words: list[str], settings: dict[str, Any], as_json: bool) -> int:
    """Print how each instance was read. Settings may stand among the words, as KEY=VALUE."""
    typed = {word: word.partition("=") for word in words}
    settings = settings | {
        key: value for key, sign, value in typed.values() if sign and key in settings
    }
    specs = [word for word, (key, sign, _) in typed.items() if not (sign and key in settings)]
    options = ReadOptions.of(**{key: settings[key] for key in READ_OPTIONS})
    for spec in specs:
        name, problem = (
            _built_in(settings["problem"]) if settings["problem"] else _problem_for(spec)
        )
        found = find_instances(name, problem, [spec], settings["format"], options)
        if found.left_out:
            raise InputError(found.advice())
        for instance in found.instances:
            facts = _facts(problem.posed(instance, {}))
            print(json.dumps(facts) if as_json else _as_text(facts))
    return 0


def _built_in(name: str) -> tuple[str, type[Problem]]:
    from runner.config.composing import read_option  # OmegaConf is slow to import.
    from runner.config.library import Library
    from runner.config.plugins import import_target

    library = Library.including(())
    target = read_option(library, "problem", name).get("_target_")
    made = import_target(library, "problem", name, target).definition
    if not (isinstance(made, type) and issubclass(made, Problem)):
        raise InputError(f"{name} is made from its size alone, so it reads no files.")
    return name, made


def _problem_for(spec: str) -> tuple[str, type[Problem]]:
    """A stand-in that takes a file of any kind, and a catalogue instance as it was published."""
    name, data_type = "", None
    entry = entries().get(spec.lower())
    collection = entry.collection if entry else COLLECTIONS["dimacs"]  # Its codes are generated.
    if spec in Catalogue(collection.problems[0], collection.data_type):
        name, data_type = collection.problems[0], collection.data_type
    return name, type("Any", (Problem,), {"data_type": data_type, "generators": ALL_GENERATORS})


def _facts(instance: Instance) -> dict[str, Any]:
    labels = instance.labels
    data = getattr(instance.data, "formula", instance.data)  # Weights leave the sizes alone.
    return {
        "name": instance.name,
        "format": instance.format,
        "layout": instance.layout or None,
        "n": getattr(data, "n", None),
        **_sizes(data),
        **{key: x if key != "rules" else len(x) for key, x in instance.constraints.items()},
        "optimum": instance.optimum,
        "first_ids": None if labels is None else list(labels[:_LABELS_SHOWN]),
        "content_hash": content_hash(instance.data)[:_HASH_DIGITS],
        "notes": list(instance.notes),
    }


def _sizes(data: Any) -> dict[str, Any]:
    if isinstance(data, Graph):
        isolated = int(np.count_nonzero(np.diff(data.starts) == 0))
        return {"edges": data.edge_count, "isolated_vertices": isolated}
    if isinstance(data, Formula):
        return {"clauses": data.clause_count, "literals": len(data.literals)}
    if isinstance(data, Items):
        return {"knapsacks": len(data.capacities)}
    counts = (name for name in dir(data) if name.endswith("_count"))
    return {f"{name.removesuffix('_count')}s": int(getattr(data, name)) for name in counts}


def _as_text(facts: dict[str, Any]) -> str:
    lines = [facts.pop("name")]
    notes = facts.pop("notes")
    for key, value in facts.items():
        if value is not None:
            shown = ", ".join(map(str, value)) if isinstance(value, list) else value
            lines.append(f"  {key.replace('_', ' '):<19}{shown}")
    lines += [f"  {'note':<19}{note}" for note in notes]
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)
