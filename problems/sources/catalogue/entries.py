"""The catalogue's table."""

import csv
import hashlib
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items


@dataclass(frozen=True)
class Collection:
    title: str
    credit: str
    data_type: type
    objective: str
    problems: tuple[str, ...]
    """Those for which the optimum is known. The first takes the instances as published."""


COLLECTIONS = {
    "satlib": Collection(
        title="SATLIB's uniform random 3-SAT",
        credit="Holger H. Hoos and Thomas Stützle",
        data_type=Formula,
        objective="unsatisfied",
        problems=("sat", "max_sat"),
    ),
    "dimacs": Collection(
        title="DIMACS clique graphs",
        credit="the contributors to the Second DIMACS Implementation Challenge, edited by "
        "David S. Johnson and Michael A. Trick",
        data_type=Graph,
        objective="clique",
        problems=("max_clique", "vertex_cover", "independent_set"),
    ),
    "orlib": Collection(
        title="OR-Library's mknap2",
        credit="Senju and Toyoda, Weingartner and Ness, Shih, and Fréville and Plateau; collected "
        "by Jörg Heitkötter for J. E. Beasley's OR-Library",
        data_type=Items,
        objective="profit",
        problems=("knapsack",),
    ),
}


@dataclass(frozen=True)
class Entry:
    name: str
    collection: Collection
    n: int
    optimum: int
    """In terms of the collection's objective."""
    file: str
    sha256: str
    fingerprint: str
    """Of the parsed data, to know a copy that was converted, compressed or saved anew."""
    addresses: tuple[str, ...]
    """The archive's own comes first. One that ends in `.tar.gz` holds the file as a member."""


@cache
def entries() -> dict[str, Entry]:
    """By name in lower case."""
    with Path(__file__).with_name("entries.tsv").open(encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    return {row["name"].lower(): _entry(row) for row in rows}


def _entry(row: dict[str, str]) -> Entry:
    return Entry(
        name=row["name"],
        collection=COLLECTIONS[row["collection"]],
        n=int(row["n"]),
        optimum=int(row["optimum"]),
        file=row["file"],
        sha256=row["sha256"],
        fingerprint=row["fingerprint"],
        addresses=(row["address"], row["fallback"]),
    )


def fingerprint(data: Any) -> str:
    digest = hashlib.sha256()
    for field in (field for field in fields(data) if field.compare):
        values = np.asarray(getattr(data, field.name), "<i8")
        digest.update(repr(values.shape).encode() + values.tobytes())
    return digest.hexdigest()[:16]
