"""Binary DIMACS graphs: a preamble's length, the preamble, and the lower triangle as bits."""

import re

import numpy as np

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.graphs.dimacs import COUNTED_TWICE
from problems.formats.graphs.edges import VERTEX_WEIGHTS_IGNORED, Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.messages import decode
from problems.formats.text.source import Source
from problems.instance import Instance

_OPENING = re.compile(rb" *(\d{1,9}) *\r?\n(?=[cp]\s)")
_PROBLEM_LINE = re.compile(rb"(?m)^p[ \t]+\w+[ \t]+(\S+)[ \t]+(\S+)")
_CURE = "Download it again, in binary mode."


def recognise(source: Source) -> Match:
    opening = _OPENING.match(source.data)
    signed = opening and (source.extension == ".b" or _PROBLEM_LINE.search(source.data))
    return Match.CERTAIN if signed else Match.NO


def read(source: Source) -> list[Instance]:
    opening = _OPENING.match(source.data)
    if not opening:
        raise source.error(1, "expected the length of a binary DIMACS preamble.")
    start = opening.end() + int(opening[1])
    line, n, stated = _header(source, start)
    bitmap = np.frombuffer(source.data, np.uint8)[start:]
    size = n + 4 * (n // 8) * (n // 8 - 1) + (n % 8) * (n // 8)  # Row v has v // 8 + 1 bytes.
    if len(bitmap) < size or source.data[start + size :].strip():
        fault = "cut short" if len(bitmap) < size else "damaged"
        cause = (
            f"{n} vertices take {size:,} bytes, but {len(bitmap):,} follow: the file is {fault}."
        )
        raise source.error(line, f"{cause} {_CURE}")
    listed = int(np.bitwise_count(bitmap[:size]).sum())
    if stated not in (listed, 2 * listed):
        cause = f"the header gives {stated:,} edges, but the bits hold {listed:,}. {_CURE}"
        raise source.error(line, cause)
    edges = Edges(n, [] if stated == listed else [COUNTED_TWICE])
    if b"\nn " in source.data[:start]:
        edges.note(VERTEX_WEIGHTS_IGNORED)
    for vertex in range(n):
        row, bitmap = bitmap[: vertex // 8 + 1], bitmap[vertex // 8 + 1 :]
        lower = np.unpackbits(row).view(np.bool_).nonzero()[0].astype(np.int32)
        if len(lower) and lower[-1] > vertex:
            raise source.error(None, f"the bits of vertex {vertex + 1} are damaged. {_CURE}")
        edges.add(np.column_stack([np.full_like(lower, vertex), lower]))
    return [edges.instance(source)]


def _header(source: Source, preamble_end: int) -> tuple[int, int, int]:
    found = _PROBLEM_LINE.search(source.data, 0, preamble_end)
    if not found:
        raise source.error(1, f"the preamble has no 'p edge' line: the file is damaged. {_CURE}")
    line = source.data.count(b"\n", 0, found.start()) + 1
    n = source.count(line, decode(found[1]), "vertices", MOST_ELEMENTS, least=1)
    return line, n, source.count(line, decode(found[2]), "edges", MOST_ENTRIES)


READER = Reader("dimacs_binary", Graph, (".b",), recognise, read)
