"""Catalogue names as instances of one problem."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from problems.data.graph import Graph
from problems.errors import InputError
from problems.instance import Instance
from problems.sources.catalogue.downloads import download
from problems.sources.catalogue.entries import Entry, entries
from problems.sources.catalogue.shelf import Shelf
from problems.sources.files import find_files
from problems.sources.generators.codes import code_graph, is_code_graph

_COMPLEMENTARY = ({"max_clique", "vertex_cover"}, {"max_clique", "independent_set"})
_COMPLEMENTED = "{} graphs that are given by name are complemented for this problem."


def locate(wanted: Iterable[Entry]) -> dict[str, Path | str]:
    """For each entry's name, its file, downloaded if need be, or the reason why there is none."""
    shelf = Shelf()
    present = {entry: shelf.find(entry) for entry in wanted}
    fetched = download(entry for entry, path in present.items() if path is None)
    return {entry.name: path or fetched[entry.file] for entry, path in present.items()}


class Catalogue:
    """The entries whose data a problem can take."""

    def __init__(self, problem_name: str, data_type: type | None) -> None:
        self._problem_name = problem_name
        self._takes_graphs = _share_files(data_type, Graph)
        self.entries = {
            key: entry
            for key, entry in entries().items()
            if _share_files(data_type, entry.collection.data_type)
            or problem_name in entry.collection.problems
        }

    def __contains__(self, name: str) -> bool:
        if entry := self.entries.get(name.lower()):
            return entry.collection.hides_files or not find_files(name)[0]
        return self._takes_graphs and is_code_graph(name)

    def load(
        self, names: list[str], read: Callable[[Path], list[Instance]]
    ) -> tuple[dict[str, Instance], dict[str, str]]:
        """The instances by the names as given, and the reason for each that is unavailable."""
        places = locate(self.entries[name.lower()] for name in names if not is_code_graph(name))
        loaded, left_out = {}, {}
        for name in names:
            if is_code_graph(name):
                loaded[name] = self._for_problem(_generate(name.lower()))
                continue
            entry = self.entries[name.lower()]
            if isinstance(place := places[entry.name], str):
                left_out[entry.name] = place
            else:
                loaded[name] = self._for_problem(_pick(entry, read(place)))
        return loaded, left_out

    def _for_problem(self, instance: Instance) -> Instance:
        entry = self.entries.get(instance.name.lower())
        asked, optimum = self._problem_name, None
        published = entry.collection.problems[0] if entry else "max_clique"
        if entry and entry.optimum is not None and asked in entry.collection.problems:
            is_inverted = (asked == "vertex_cover") != (published == "vertex_cover")
            optimum = entry.n - entry.optimum if is_inverted else entry.optimum
            instance = replace(instance, optimum_needs=dict(entry.collection.needs))
        if {asked, published} in _COMPLEMENTARY:
            note = _COMPLEMENTED.format("Cover" if asked == "max_clique" else "DIMACS clique")
            notes = (*instance.notes, note)
            instance = replace(instance, data=instance.data.complement(), notes=notes)
        return replace(instance, optimum=optimum)


def _share_files(wanted: type | None, held: type) -> bool:
    """Whether the same files serve both types, as for a graph and one with edge weights."""
    return held in getattr(wanted, "__mro__", ()) or wanted in held.__mro__[:-1]


def _generate(name: str) -> Instance:
    try:
        return Instance(name, code_graph(name), format="generated")
    except InputError as error:
        raise InputError(f"Instance {name!r}: {error}") from error


def _pick(entry: Entry, instances: list[Instance]) -> Instance:
    named = (instance for instance in instances if instance.name.lower() == entry.name.lower())
    return replace(next(named, instances[0]), name=entry.name)
