"""How instances were understood, without running anything."""

import json
from typing import Any

import numpy as np

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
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


def inspect_instances(specs: list[str], format: str | None, as_json: bool) -> int:
    for spec in specs:
        if spec.startswith("format="):  # As error messages and sweeps spell it.
            format = spec.removeprefix("format=")
    for spec in (spec for spec in specs if not spec.startswith("format=")):
        found = find_instances(*_problem_for(spec), [spec], format)
        if found.left_out:
            raise InputError(found.advice())
        for instance in found.instances:
            facts = _facts(instance)
            print(json.dumps(facts) if as_json else _as_text(facts))
    return 0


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
        "n": getattr(data, "n", None),
        **_sizes(data),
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
