"""Catalogue names as instances of one problem."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from problems.data.graph import Graph
from problems.data.weighted_graph import WeightedGraph
from problems.errors import InputError
from problems.instance import Instance
from problems.sources.catalogue.downloads import download
from problems.sources.catalogue.entries import Entry, entries
from problems.sources.catalogue.shelf import Shelf
from problems.sources.generators.codes import code_graph, is_code_graph

_ON_COMPLEMENT = ("vertex_cover", "independent_set")
_COMPLEMENTED = "DIMACS clique graphs that are given by name are complemented for this problem."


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
        # A graph without edge weights serves a problem that takes them, too.
        self._data_type = data_type = Graph if data_type is WeightedGraph else data_type
        self.entries = {
            key: entry
            for key, entry in entries().items()
            if entry.collection.data_type is data_type or problem_name in entry.collection.problems
        }

    def __contains__(self, name: str) -> bool:
        return name.lower() in self.entries or (self._data_type is Graph and is_code_graph(name))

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
        optimum = None
        if entry and self._problem_name == "vertex_cover":
            optimum = entry.n - entry.optimum
        elif entry and self._problem_name in entry.collection.problems:
            optimum = entry.optimum
        if self._problem_name in _ON_COMPLEMENT:
            notes = (*instance.notes, _COMPLEMENTED)
            instance = replace(instance, data=instance.data.complement(), notes=notes)
        return replace(instance, optimum=optimum)


def _generate(name: str) -> Instance:
    try:
        return Instance(name, code_graph(name), format="generated")
    except InputError as error:
        raise InputError(f"Instance {name!r}: {error}") from error


def _pick(entry: Entry, instances: list[Instance]) -> Instance:
    named = (instance for instance in instances if instance.name.lower() == entry.name.lower())
    return replace(next(named, instances[0]), name=entry.name)
