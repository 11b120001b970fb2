"""Pajek's networks.

NetworkX's parser is not used: it merges vertices of one label, needs a line for each vertex, and
passes silently over every section of edges but the first.
"""

import re

import numpy as np

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS
from problems.formats.graphs.edges import Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.fields import Fields
from problems.formats.text.messages import decode, quote
from problems.formats.text.source import Source
from problems.instance import Instance

_SECTION = re.compile(rb"(?m)^[ \t]*\*([A-Za-z]*)(.*)\n?")


def recognise(source: Source) -> Match:
    is_signed = re.match(r"\*(vertices|network)\b", source.opening("%#").text.lower())
    return Match.CERTAIN if is_signed else Match.NO


def read(source: Source) -> list[Instance]:
    edges: Edges | None = None
    names: dict[int, str] = {}
    for section, header, end in source.sections(_SECTION):
        kind, line = decode(section[1]).lower(), header.number
        blocks = (
            b.cut_at(b.starting_with("%#") & (b.columns == 0))
            for b in source.blocks(header, end, " ")
        )
        if kind == "vertices" and edges is None:
            count = (decode(section[2]).split() or [""])[0]
            edges = Edges(source, source.count(line, count, "vertices", MOST_ELEMENTS, least=1))
            for fields in blocks:
                names |= _names(fields, edges.n)
        elif kind in _ADDERS and edges is not None:
            for fields in blocks:
                _ADDERS[kind](edges, fields)
        elif kind != "network" or edges is not None:
            found = quote(decode(section[0]).strip())
            cause = (
                f"only one *Vertices, and then *Edges, *Arcs and their lists are read, not {found}."
            )
            raise source.error(line, cause)
    if edges is None:
        raise source.error(source.last_line, "the file ends before '*Vertices N'.")
    is_named = len(set(names.values())) == edges.n
    return [edges.instance([names[v] for v in range(edges.n)] if is_named else None)]


def _names(fields: Fields, n: int) -> dict[int, str]:
    vertices = fields[fields.rows].indices("vertex", n)
    named = fields.widths > 1
    labels = map(fields.word, (fields.rows[named] + 1).tolist())
    return dict(zip(vertices[named].tolist(), labels, strict=True))


def _add_pairs(edges: Edges, fields: Fields) -> None:
    """`U V [WEIGHT]`, and then how to draw the edge."""
    fields.refuse_rows(fields.widths < 2, "an edge needs two vertices, but the line is {}.")
    edges.add(fields[fields.columns < 2].indices("vertex", edges.n))
    thirds = fields[fields.columns == 2]
    is_number = thirds.starting_with("0123456789+-.")
    weights = np.ones(len(fields.rows))
    weights[np.flatnonzero(fields.widths > 2)[is_number]] = thirds[is_number].reals("a weight")
    edges.add_values(weights)


def _add_lists(edges: Edges, fields: Fields) -> None:
    ids = fields.indices("vertex", edges.n)
    heads = ids[fields.rows].repeat(fields.widths - 1)
    edges.add(np.column_stack([heads, ids[fields.columns > 0]]))
    edges.add_values(np.ones(len(heads)))


_ADDERS = {"edges": _add_pairs, "arcs": _add_pairs, "edgeslist": _add_lists, "arcslist": _add_lists}

READER = Reader("pajek", Graph, (".net", ".paj"), recognise, read, has_names=True)
