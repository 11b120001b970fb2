"""Matrix Market files, read as the adjacency matrix of a graph."""

import re

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.graphs.edges import Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.messages import decode, quote
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_COMMENTS = "%#"
_BANNER = re.compile(rb"(?im)^[ \t]*%+[ \t]*matrix ?market[ \t]+matrix[ \t]+(\w.*)")
_BANNER_WITHIN_BYTES = 4096
_COMMENTED_SIZES = re.compile(rb"(?m)^[%#]+[ \t]*((\d+)[ \t]+\2[ \t]+\d+)\s*\Z")
_LONGEST_SIZE_LINE = 256


def banner(source: Source) -> str:
    """The banner's words after `matrix`, such as `coordinate real general`. Empty without one."""
    found = _BANNER.search(source.text, 0, _BANNER_WITHIN_BYTES)
    return " ".join(decode(found[1]).lower().split()) if found else ""


def recognise(source: Source) -> Match:
    if banner(source):
        return Match.CERTAIN
    sizes = source.opening(_COMMENTS).words
    return Match.POSSIBLE if len(sizes) == 3 and sizes[0] == sizes[1] else Match.NO


def read(source: Source) -> list[Instance]:
    if not (banner(source) or "coordinate").startswith("coordinate"):
        raise source.error(1, "only sparse matrices are read. Save it in the 'coordinate' form.")
    header, n, stated = read_sizes(source)
    edges = Edges(source, n)
    if header.text[0] in _COMMENTS:
        edges.note(f"The sizes were taken from the comment in line {header.number}.")
    for block in source.blocks(header):
        edges.add_rows(block.without_comments(_COMMENTS), most_values=2)
    if edges.count != stated:
        raise source.miscount(header.number, "entries", stated, edges.count)
    return [edges.instance(is_matrix=True)]


def read_sizes(source: Source, form: str = "ROWS COLUMNS ENTRIES") -> tuple[Line, int, int]:
    """The size line, the order of the square matrix, and the line's last number."""
    header, sizes = _size_line(source, form)
    n = source.count(header.number, sizes[0], "rows", MOST_ELEMENTS, least=1)
    if n != (columns := source.count(header.number, sizes[1], "columns", MOST_ELEMENTS)):
        cause = f"the matrix must be square, but this one is {n} by {columns}."
        raise source.error(header.number, cause)
    return header, n, source.count(header.number, sizes[-1], "entries", MOST_ENTRIES)


def _size_line(source: Source, form: str) -> tuple[Line, list[str]]:
    """The size line and its words, also if commented out to make the file pass for an edge list."""
    first = next(source.lines(_COMMENTS), None)
    if not first:
        raise source.error(source.last_line, f"the file ends before '{form}'.")
    sizes = re.split("[%#]", first.text)[0].split()
    above = source.text[max(0, first.start - _LONGEST_SIZE_LINE) : first.start]
    if hidden := _COMMENTED_SIZES.search(above):
        stated = decode(hidden[1]).split()
        if len(sizes) != 3 or sizes[:2] != stated[:2]:
            return Line(first.number - 1, decode(hidden[0]), 0, first.start), stated
    if len(sizes) != len(form.split()):
        raise source.error(first.number, f"expected '{form}', found {quote(first.text)}.")
    return first, sizes


READER = Reader("matrix_market", Graph, (".mtx", ".mm"), recognise, read)
