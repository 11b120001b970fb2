"""A vertex and its neighbours in each line: adjacency lists, and Cytoscape's SIF."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from problems.data.graph import Graph
from problems.formats.graphs.edge_text import COMMENTS, delimiter_of, prepared, without_remarks
from problems.formats.graphs.edges import EDGE_WEIGHTS_IGNORED, NETWORKX_WEIGHT, Edges
from problems.formats.reader import Match, Reader
from problems.formats.text.messages import quote
from problems.formats.text.source import Source
from problems.instance import Instance

_NETWORKX_HEAD = re.compile(rb"#.*\n# GMT \w{3} \w{3} ")
_EXTENSIONS = (".adjlist", ".adj", ".multiline_adjlist")
_HEAD_MARK = re.compile(rb"(?m)^([^\n:,;\[#%]+?)[ \t]*(?::|->)(?=[\s\[]|\Z|\d+[ ,])")
_INTERACTIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with"}
_SAMPLE_LINES = 20


class _Row(NamedTuple):
    line: int
    names: list[str]


def _rows(source: Source, delimiter: str) -> Iterator[_Row]:
    for block in source.blocks(delimiter=delimiter):
        for line, cells in without_remarks(block, ids=1).cells().items():
            yield _Row(line, list(cells.values()))


def _instance(source: Source, lists: Iterable[list[str]], weights: Any = ()) -> Instance:
    """The graph of the lists, numbered as in an edge list so that both give the same graph."""
    lists = list(lists)
    ids: dict[str, Any] = {name: name for names in lists for name in names}
    if not ids:
        raise source.error(source.last_line, "the file holds no vertex.")
    if all(re.fullmatch(r"[+-]?[0-9]{1,30}", name) for name in ids):
        ids = {name: int(name) for name in ids}
    rank = {label: place for place, label in enumerate(sorted(set(ids.values())))}
    edges = Edges(source, len(rank))
    pairs = [(rank[ids[head]], rank[ids[name]]) for head, *names in lists for name in names]
    edges.add(np.array(pairs, np.int32))
    if len(weights) and source.edge_weights:
        edges.add_values(np.array(list(map(float, weights))))
    elif len(weights):
        edges.note(EDGE_WEIGHTS_IGNORED)
    return edges.instance(list(rank))


def _recognise_lists(source: Source) -> Match:
    if _NETWORKX_HEAD.match(source.text):
        return Match.CERTAIN
    heads = [
        re.split(r"(?<=\))\s|[\t,;|:]" if line.text[:1] == "(" else r"[\s,;|:]", line.text)[0]
        for line in source.head(_SAMPLE_LINES, COMMENTS)
    ]
    is_possible = len(set(heads)) == len(heads) > 1 or source.extension in _EXTENSIONS
    return Match.POSSIBLE if is_possible or source.text.lstrip()[:1] == b"(" else Match.NO


def _read_lists(source: Source) -> list[Instance]:
    """`VERTEX NEIGHBOUR ...`, perhaps with a colon after the vertex."""
    source = prepared(source)
    texts = [line.text for line in source.head(_SAMPLE_LINES, COMMENTS)] or [""]
    is_marked = all(_HEAD_MARK.match(text.encode()) for text in texts)
    if is_marked:
        tails = [re.split(":|->", text, maxsplit=1)[1].strip(" []") for text in texts]
        delimiter = next((mark for mark in ";," if mark in "".join(tails)), " ")
        text = _HEAD_MARK.sub(rb'"\1"' + delimiter.encode(), source.text)
        source = source.rewritten(text.translate(None, b"[]"))
    else:
        # A line without neighbours has no separator, and its name may have a blank.
        marked = [text for text in texts if re.search("[\t,;|]", re.sub('"[^"]*"', "", text))]
        delimiter = delimiter_of(marked or texts)
        delimiter = delimiter if delimiter in "".join(texts) else " "
    rows = list(_rows(source, delimiter))
    is_signed = bool(_NETWORKX_HEAD.match(source.text))
    has_no_edges = is_signed and all(row.names[1:] == ["0"] for row in rows)
    if has_no_edges or re.search(rb"[\s,;|]\{[}']", source.text):
        return [_instance(source, _folded(source, rows), NETWORKX_WEIGHT.findall(source.text))]
    if not source.forced:
        is_stated = is_marked or source.extension in _EXTENSIONS
        _check_lists(source, rows, is_stated, is_signed)
    return [_instance(source, (row.names for row in rows))]


def _check_lists(source: Source, rows: list[_Row], is_stated: bool, is_signed: bool) -> None:
    """Raise unless the rows look like an adjacency list, which has no counts to go by."""
    lists: dict[str, set[str]] = {}
    for line, (head, *names) in rows:
        if head in lists:
            cause = f"{quote(head)} starts two lines. Join them, and quote names with blanks."
            raise source.error(line, cause)
        lists[head] = set(names)
        if len(lists[head]) < len(names) and not (is_stated or is_signed):
            raise source.error(1, f"line {line} names a neighbour twice.")
    if is_stated and not is_signed:
        return
    for line, (_, *names) in rows:
        if strays := [name for name in names if name not in lists]:
            cause = f"{quote(strays[0])} has no line of its own. Is the file cut short?"
            raise source.error(line if is_signed else 1, cause)
    widths = [len(row.names) for row in rows]
    is_ragged = len(set(widths)) > 1 and max(widths) > 2 and min(widths) == 1
    is_mutual = all(head in lists[name] for head, names in lists.items() for name in names)
    if not (is_signed or is_ragged or (is_mutual and max(widths, default=0) > 2)):
        raise source.error(None, "nothing shows that the lines are lists of neighbours.")


def _folded(source: Source, rows: list[_Row]) -> Iterator[list[str]]:
    """NetworkX's multiline form: `VERTEX COUNT`, and then a line for each neighbour."""
    remaining = iter(rows)
    for line, names in remaining:
        if len(names) != 2:
            raise source.error(line, "expected a vertex and its number of neighbours.")
        count = source.count(line, names[1], "neighbours", len(rows))
        neighbours = [row.names for row in islice(remaining, count)]
        if len(neighbours) < count or any(len(each) != 1 for each in neighbours):
            raise source.error(line, f"expected {count} lines with one neighbour each below this.")
        yield [names[0], *(each[0] for each in neighbours)]


def _sif_delimiter(source: Source) -> str:
    """The delimiter by Cytoscape's rule: in a file with a tab, names may hold blanks."""
    if b"\t" in source.text:
        return "\t"
    texts = [line.text for line in source.head(_SAMPLE_LINES, COMMENTS)]
    return " " if any(" " in text for text in texts) or not texts else delimiter_of(texts)


def _recognise_sif(source: Source) -> Match:
    if source.extension == ".sif":
        return Match.POSSIBLE
    rows = (
        re.split("\t" if "\t" in line.text else r"[\s,;]+", line.text)
        for line in source.head(_SAMPLE_LINES, COMMENTS)
    )
    kinds = {row[1] for row in rows if len(row) > 1}
    return Match.POSSIBLE if kinds and kinds <= _INTERACTIONS else Match.NO


def _read_sif(source: Source) -> list[Instance]:
    """`VERTEX INTERACTION NEIGHBOUR ...`, or an isolated vertex alone."""
    rows = list(_rows(source, _sif_delimiter(source)))
    vertices = {name for _, names in rows for name in (names[0], *names[2:])}
    for line, names in rows:
        if len(names) == 2:
            raise source.error(line, "expected a vertex, a kind of interaction, and neighbours.")
        if len(names) > 2 and names[1] in vertices and not source.forced:
            cause = (
                f"{quote(names[1])} is also a vertex. Give format=sif if it is a kind of "
                "interaction here, or format=adjacency_list if it is a neighbour."
            )
            raise source.doubt(line, cause)
        if names[1:3] == ["interacts", "with"]:
            del names[2]
    return [_instance(source, ([names[0], *names[2:]] for _, names in rows))]


def _reader(name: str, extensions: tuple[str, ...], recognise: Any, read: Any) -> Reader:
    return Reader(name, Graph, extensions, recognise, read, last_resort=True, has_names=True)


ADJACENCY_LIST = _reader("adjacency_list", _EXTENSIONS, _recognise_lists, _read_lists)
SIF = _reader("sif", (".sif",), _recognise_sif, _read_sif)
