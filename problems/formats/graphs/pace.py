"""Graphs of the PACE challenges: `p td N M`, then `U V` lines."""

from problems.data.graph import Graph
from problems.formats.graphs.dimacs import (
    counted_instance,
    graph_header,
    has_bare_edges,
    has_graph_header,
)
from problems.formats.graphs.edges import Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.problem_line import COMMENTS
from problems.formats.text.source import Source
from problems.instance import Instance


def recognise(source: Source) -> Match:
    return Match.CERTAIN if has_graph_header(source) and has_bare_edges(source) else Match.NO


def read(source: Source) -> list[Instance]:
    header, n, stated = graph_header(source, "td")
    edges = Edges(n)
    for block in source.blocks(header):
        edges.add_rows(block.without_comments(COMMENTS))
    return [counted_instance(source, header, stated, edges)]


READER = Reader("pace", Graph, (".gr",), recognise, read)
