"""The catalogue: showing it, and fetching what is missing."""

import textwrap
from fnmatch import fnmatchcase
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from problems.errors import InputError
from problems.sources.catalogue.advice import advise
from problems.sources.catalogue.entries import Entry, entries
from problems.sources.catalogue.lookup import locate
from problems.sources.catalogue.shelf import Shelf, download_folder
from problems.sources.generators import ALL_GENERATORS
from problems.sources.generators.codes import is_code_graph
from problems.sources.generators.spec import usage


def list_instances(names: list[str]) -> int:
    shelf = Shelf()
    for collection, members in groupby(_chosen(names), attrgetter("collection")):
        print(f"{collection.title}, for {', '.join(collection.problems)}")
        print(textwrap.fill(f"By {collection.credit}.", 80))
        for key, value in collection.needs:
            print(f"The values hold with problem.{key}={str(value).lower()}.")
        listed = list(members)
        width = max(14, *(len(entry.name) for entry in listed))
        print(f"  {'name':<{width}}{'n':>6}{collection.objective:>13}  where")
        for entry in listed:
            best = "" if entry.optimum is None else entry.optimum
            value = f"{best:>13}{' ' if entry.proven else '?'}"
            print(f"  {entry.name:<{width}}{entry.n:>6}{value} {_where(entry, shelf)}")
        if not all(entry.proven for entry in listed):
            print("  ? marks a best-known value that is not recorded as proven.")
        print()
    if not names:
        print("Generated on demand:\n  hammingN-D\n  johnsonN-W-D")
        for name, generator in ALL_GENERATORS.items():
            print(f"  {usage(name, generator)}")
    return 0


def fetch_instances(names: list[str]) -> int:
    chosen = _chosen(names)
    places = locate(entry for entry in chosen if not is_code_graph(entry.name))
    left_out = {name: place for name, place in places.items() if isinstance(place, str)}
    print(f"Instances ready to use: {len(chosen) - len(left_out)} of {len(chosen)}")
    if any(isinstance(p, Path) and p.parent == download_folder() for p in places.values()):
        print(f"Downloads are in {download_folder()}")
    if left_out:
        raise InputError(advise(left_out, suggest_fetch=False))
    return 0


def _chosen(names: list[str]) -> list[Entry]:
    def matches(name: str, entry: Entry) -> bool:
        return name in entry.collection.problems or fnmatchcase(entry.name.lower(), name.lower())

    known = list(entries().values())
    for name in names:
        if not any(matches(name, entry) for entry in known):
            choices = {word for entry in known for word in (entry.name, *entry.collection.problems)}
            raise InputError.unknown("catalogue instance", name, choices)
    return [entry for entry in known if not names or any(matches(name, entry) for name in names)]


def _where(entry: Entry, shelf: Shelf) -> str:
    if is_code_graph(entry.name):
        return "generated"
    try:
        return str(shelf.find(entry) or "missing")
    except InputError:
        return "missing: the file of that name has other content"
