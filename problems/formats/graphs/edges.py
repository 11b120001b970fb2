"""The edges that a graph reader collects, and what it has to say about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from problems.data.graph import Graph
from problems.formats.text.fields import Fields
from problems.formats.text.source import Growing, Source
from problems.instance import Instance

EDGE_WEIGHTS_IGNORED = "Edge weights were ignored."
VERTEX_WEIGHTS_IGNORED = "Vertex weights were ignored."


@dataclass
class Edges:
    n: int
    notes: list[str] = field(default_factory=list)
    _ends: Growing = field(default_factory=lambda: Growing(np.int32))

    @property
    def count(self) -> int:
        """Of the pairs as listed, with their repeats and self-loops."""
        return len(self.pairs())

    def add(self, pairs: NDArray[np.int32]) -> None:
        self._ends.extend(pairs)

    def add_rows(
        self, fields: Fields, first: int = 0, most_values: int = 1, lowest: int = 1
    ) -> None:
        """Lines with two ids from `lowest` to n, starting at column `first`, and perhaps values."""
        values = fields.widths - first - 2
        fields.refuse_rows(values < 0, "an edge needs two vertices, but the line is {}.")
        fields.refuse_rows(values > most_values, "expected one edge in the line, found {}.")
        if values.any():
            self.note(EDGE_WEIGHTS_IGNORED)
            wordy = ~fields.starting_with("0123456789+-.nNiI")
            fields.refuse(wordy & (fields.columns >= first + 2), "{} is not a weight.")
        ends = fields[(fields.columns == first) | (fields.columns == first + 1)]
        self.add(ends.indices("vertex", self.n, lowest))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def pairs(self) -> NDArray[np.int32]:
        return self._ends.array().reshape(-1, 2)

    def instance(self, source: Source, labels: Sequence[int | str] | None = None) -> Instance:
        pairs = self.pairs()
        if loops := np.count_nonzero(pairs[:, 0] == pairs[:, 1]):
            self.note(f"Self-loops were ignored: {loops:,}.")
        graph = Graph.from_edges(self.n, pairs)
        return Instance(source.name, graph, labels=labels, notes=tuple(self.notes))
