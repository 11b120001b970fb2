"""The files of facility location: OR-Library's pmed and cap, and UflLib's simple layout."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from problems.data.facilities import Facilities
from problems.data.from_python.facilities import from_matrix
from problems.data.limits import MOST_CELLS, MOST_ENTRIES
from problems.data.whole_numbers import exact_multiples
from problems.formats.facility_tables import COSTS, POINTS
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import COMMENTS
from problems.formats.text.messages import quote
from problems.formats.text.source import GrowingArray, Line, Source
from problems.instance import Instance

_MOST_VERTICES = int(MOST_CELLS**0.5)
_CAPACITIES_IGNORED = "The capacities were ignored: an open site serves any number of clients."


def _read_pmed(source: Source) -> list[Instance]:
    """`VERTICES EDGES P`, then `U V LENGTH`. The costs are the lengths of shortest paths."""
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path  # It is slow to import.

    header = _header(source, source.opening(COMMENTS), "VERTICES EDGES P", 3)
    n = source.count(header.number, header.words[0], "vertices", _MOST_VERTICES, least=1)
    count = source.count(header.number, header.words[1], "edges", MOST_ENTRIES)
    size = source.count(header.number, header.words[2], "medians", n, least=1)
    numbers, lines = _body(source, header, count, "edges", 3)
    ends, lengths, lines = numbers.reshape(-1, 3)[:, :2], numbers[2::3], lines.reshape(-1, 3)
    is_vertex = (ends >= 1) & (ends <= n) & (ends % 1 == 0)
    _refuse(source, lines[:, :2], ~is_vertex, f"a vertex must be a whole number from 1 to {n}.")
    _refuse(source, lines[:, 2], lengths < 0, "a length must not be negative.")
    # Sums of floats such as 0.1 and 0.2 would no longer be short decimals.
    whole, scale = exact_multiples(lengths, room=n) or (lengths, 1)
    direct = np.full((n, n), np.inf)
    for (low, high), length in zip(np.sort(ends).astype(int) - 1, whole, strict=True):
        direct[low, high] = length  # The published optima take a repeated edge's last length.
    costs = shortest_path(csgraph_from_dense(direct, null_value=np.inf), directed=False) / scale
    with source.locating_errors():
        return [Instance(source.name, from_matrix(costs, np.zeros(n)), constraints={"size": size})]


def _read_cap(source: Source) -> list[Instance]:
    """`SITES CLIENTS`, each site's capacity and cost, then each client's demand and costs.

    A client's costs are for all of its demand already.
    """
    source = source.rewritten(re.sub(rb"(?i)\bcapacity\b", b"0", source.text))
    header = _header(source, source.opening(COMMENTS), "SITES CLIENTS", 2)
    n, clients = _sizes(source, header)
    numbers, _ = _body(source, header, clients, "clients", n + 1, before=2 * n)
    costs, opening = numbers[2 * n :].reshape(clients, n + 1)[:, 1:], numbers[1 : 2 * n : 2]
    with source.locating_errors():
        return [Instance(source.name, from_matrix(costs, opening), notes=(_CAPACITIES_IGNORED,))]


def _read_simple(source: Source) -> list[Instance]:
    """`FILE: NAME`, `SITES CLIENTS 0`, then each site's number, its cost and its clients' costs."""
    first = source.opening(COMMENTS)
    header = next(source.lines(COMMENTS, first), first) if _is_title(first) else first
    n, clients = _sizes(source, _header(source, header, "SITES CLIENTS 0", 3))
    numbers, lines = _body(source, header, n, "sites", clients + 2)
    table = numbers.reshape(n, -1)
    cause = f"expected the next site's number. Give each site its cost, and {clients:,} more."
    _refuse(source, lines[:: clients + 2], table[:, 0] != np.arange(1, n + 1), cause)
    with source.locating_errors():
        return [Instance(source.name, from_matrix(table[:, 2:].T, table[:, 1]))]


def _header(source: Source, line: Line, layout: str, width: int) -> Line:
    if len(line.words) != width:
        raise source.error(line.number, f"expected `{layout}`, found {quote(line.text)}.")
    return line


def _sizes(source: Source, header: Line) -> tuple[int, int]:
    n = source.count(header.number, header.words[0], "sites", MOST_CELLS, least=1)
    return n, source.count(header.number, header.words[1], "clients", MOST_CELLS // n, least=1)


def _body(
    source: Source, header: Line, count: int, what: str, width: int, before: int = 0
) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """The numbers after the header, and their lines: `before`, and then `count` times `width`."""
    numbers, lines = GrowingArray(np.float64), GrowingArray(np.int32)
    for block in source.blocks(header):
        fields = block.without_comments(COMMENTS)
        numbers.extend(fields.reals())
        lines.extend(fields.lines)
    found, wanted = len(numbers.array()) - before, count * width
    if found < wanted:
        raise source.miscount(header.number, what, count, max(found, 0) // width)
    if found > wanted:
        cause = f"numbers are left over after the header's {count:,} {what}. Correct it."
        raise source.error(int(lines.array()[before + wanted]), cause)
    return numbers.array(), lines.array()


def _refuse(
    source: Source, lines: NDArray[np.int32], is_wrong: NDArray[np.bool_], cause: str
) -> None:
    if is_wrong.any():
        raise source.error(int(lines[is_wrong][0]), cause)


def _is_title(line: Line) -> bool:
    return line.text.upper().startswith("FILE:")


def _opens_with(source: Source, pattern: str) -> Match:
    opening = "\n".join(" ".join(line.words) for line in source.head(2, COMMENTS))
    return Match.POSSIBLE if re.match(pattern, opening, re.IGNORECASE) else Match.NO


def _reader(name: str, opening: str, read: Callable[[Source], list[Instance]]) -> Reader:
    recognise = partial(_opens_with, pattern=opening)
    return Reader(name, Facilities, (f".{name}",), recognise, read, lookalike=True)


READERS = (
    _reader("pmed", r"\d+ \d+ [1-9]\d*(\n\d+ \d+ \S+)?$", _read_pmed),
    _reader("cap", r"\d+ \d+\n\S+ \S+$", _read_cap),
    _reader("ufllib", r"FILE:|\d+ \d+ 0\n", _read_simple),
    POINTS,
    COSTS,
)
