"""An edge list under a line `N M`, as Gset and programming contests have it."""

import re

import numpy as np

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.graphs.edge_text import COMMENTS
from problems.formats.graphs.edges import Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.source import Source
from problems.instance import Instance

_HEADER = re.compile(r"([0-9]+)\s+([0-9]+)")
_SAMPLE_LINES = 20


def recognise(source: Source) -> Match:
    sample = source.head(_SAMPLE_LINES, COMMENTS)
    counted = sample and _HEADER.fullmatch(sample[0].text)
    widths = {len(line.words) for line in sample[1:]}
    if not counted or widths not in ({2}, {3}):
        return Match.NO
    # Above lines of two numbers, counts look like one more edge unless they are about right.
    about_right = source.last_line // 4 <= float(counted[2]) <= source.last_line * 4
    return Match.POSSIBLE if about_right or widths == {3} else Match.NO


def read(source: Source) -> list[Instance]:
    header = source.opening(COMMENTS)
    if not (counts := _HEADER.fullmatch(header.text)):
        raise source.error(header.number, "expected 'VERTICES EDGES'.")
    n = source.count(header.number, counts[1], "vertices", MOST_ELEMENTS, least=1)
    stated = source.count(header.number, counts[2], "edges", MOST_ENTRIES)
    edges = Edges(source, n)
    edges.note(f"Line {header.number} was taken for the numbers of vertices and edges.")
    for block in source.blocks(header):
        edges.add_rows(block.without_comments(COMMENTS), lowest=0)
    if edges.count != stated:
        raise source.miscount(header.number, "edges", stated, edges.count)
    pairs = edges.pairs()
    if pairs.min(initial=1) > 0:
        pairs -= np.int32(1)
        return [edges.instance()]
    if pairs.max() == n:
        raise source.error(header.number, f"{n} vertices cannot have both the ids 0 and {n}.")
    return [edges.instance(labels=range(n))]


READER = Reader("counted_edge_list", Graph, (), recognise, read)
