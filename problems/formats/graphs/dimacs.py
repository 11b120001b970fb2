"""DIMACS graphs as text: `p edge N M`, then `e U V` lines."""

import numpy as np
from numpy.typing import NDArray

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.graphs.edges import VERTEX_WEIGHTS_IGNORED, Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.fields import Fields, Mask
from problems.formats.text.problem_line import COMMENTS, problem_kind, problem_line
from problems.formats.text.source import Line, Source
from problems.instance import Instance

COUNTED_TWICE = "The header counts each edge twice."

_OTHER_PROBLEMS = ("cnf", "wcnf", "knf", "sat", "hs", "ocr")
_EDGE_TAGS = "eEaA"
_WEIGHT_TAGS = "nN"
_DRAWING_TAGS = "dDvVxX"  # The geometry and parameters that a graph was generated from.
_FEWEST_EDGES_TO_TRUST_ORDER = 50


def has_graph_header(source: Source) -> bool:
    return problem_kind(source) not in (None, *_OTHER_PROBLEMS)


def has_bare_edges(source: Source) -> bool:
    return any(line.text[:1].isdigit() for line in source.head(2, COMMENTS)[1:])


def graph_header(source: Source, kind: str) -> tuple[Line, int, int]:
    header, counts = problem_line(source, f"p {kind} VERTICES EDGES")
    if not has_graph_header(source):
        raise source.error(header.number, f"expected 'p {kind}': this file is for another problem.")
    n = source.count(header.number, counts[0], "vertices", MOST_ELEMENTS, least=1)
    return header, n, source.count(header.number, counts[1], "edges", MOST_ENTRIES)


def counted_instance(source: Source, header: Line, stated: int, edges: Edges) -> Instance:
    """The graph, if the header counts its lines, its edges, or both directions of each."""
    if stated == 2 * edges.count > 0 and _runs_to_last_vertex(edges.pairs(), edges.n):
        edges.note(COUNTED_TWICE)
    elif stated > edges.count:
        raise source.miscount(header.number, "edges", stated, edges.count)
    instance = edges.instance(source)
    if stated < edges.count and stated != instance.data.edge_count:
        raise source.miscount(header.number, "edges", stated, edges.count)
    return instance


def _runs_to_last_vertex(pairs: NDArray[np.int32], n: int) -> bool:
    """Whether sorted edges reach the end, which tells a whole file from the first half of one."""
    return len(pairs) >= _FEWEST_EDGES_TO_TRUST_ORDER and any(
        ends[-1] + 1 >= share * n and (np.diff(ends) >= 0).all()
        for ends, share in ((pairs.max(axis=1), 1), (pairs.min(axis=1), 0.9))
    )


def recognise(source: Source) -> Match:
    if has_graph_header(source):
        return Match.NO if has_bare_edges(source) else Match.CERTAIN
    rows = [line.text.lower().split() for line in source.head(3, COMMENTS)]
    headless = rows and all(len(row) > 2 and row[0] == "e" and row[1].isdigit() for row in rows)
    return Match.CERTAIN if headless else Match.NO


def read(source: Source) -> list[Instance]:
    header, n, stated = graph_header(source, "edge")
    edges = Edges(n)
    for block in source.blocks(header):
        fields = block.without_comments(COMMENTS)
        is_edge = _tagged(fields, _EDGE_TAGS)
        if not is_edge.all():
            known = _tagged(fields, _EDGE_TAGS + _WEIGHT_TAGS + _DRAWING_TAGS)
            fields.refuse_rows(~known, "expected 'e U V', found {}.")
            if _tagged(fields, _WEIGHT_TAGS).any():
                edges.note(VERTEX_WEIGHTS_IGNORED)
            fields = fields[is_edge.repeat(fields.widths)]
        edges.add_rows(fields, first=1)
    return [counted_instance(source, header, stated, edges)]


def _tagged(fields: Fields, letters: str) -> Mask:
    """Which rows start with one of the letters, on its own."""
    return (fields.starting_with(letters) & (fields.ends - fields.starts == 1))[fields.rows]


READER = Reader("dimacs", Graph, (".clq", ".col", ".mis", ".dimacs"), recognise, read)
