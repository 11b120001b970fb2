"""GraphML, GEXF, GML, graph6 and sparse6, which NetworkX parses."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from problems.data.from_python.graphs import graph_instance, weighted_graph_instance
from problems.data.graph import Graph
from problems.data.limits import MOST_CELLS, MOST_LIBRARY_VERTICES
from problems.errors import InputError
from problems.formats.reader import Match, Reader
from problems.formats.text.libraries import parsing, refuse_entities
from problems.formats.text.source import Source
from problems.instance import Instance

_PROLOGUE = rb"(?s)\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)\s*+)*+<(?:\w+:)?"
_GML = rb'(?i)(?:\s*+(?:#.*+|(?:creator|version)\s++(?:"[^"]*+"|\S++)))*+\s*+graph\s*+\['
_SIX = re.compile(r"(>>(?:graph|sparse)6<<)?(:?)([?-~]+)")
_HEAD_BYTES = 2**14


def _xml(source: Source) -> Any:
    """The tree's root. The text is UTF-8 by now, whatever its declaration says."""
    from xml.etree import ElementTree

    refuse_entities(source.path, source.data)
    return ElementTree.fromstring(re.sub(rb"\A\s*<\?xml[^>]*>", b"", source.data))


def _in_namespace(root: Any, namespace: str) -> bytes:
    """The XML moved to this namespace. NetworkX finds nothing in most versions that files name."""
    from xml.etree import ElementTree

    own = root.tag.rpartition("}")[0]
    for element in root.iter():
        space, _, name = element.tag.rpartition("}")
        element.tag = f"{{{namespace}}}{name}" if space == own else element.tag
    text: bytes = ElementTree.tostring(root)
    return text


def _all_read(root: Any, graphs: list[Any]) -> list[Any]:
    """Check the count of nodes: NetworkX skips nested graphs, and makes up those in edges."""
    listed = len(root.findall(".//{*}node"))
    if listed != (found := sum(map(len, graphs))):
        raise InputError(
            f"it lists {listed:,} nodes, but its graph has {found:,}. Flatten nested graphs, and "
            "list each node once."
        )
    return graphs


def _graphml(source: Source) -> list[Any]:
    from networkx.readwrite.graphml import GraphMLReader

    root = _xml(source)
    text = _in_namespace(root, GraphMLReader.NS_GRAPHML)
    graphs = list(GraphMLReader(force_multigraph=True)(string=text))
    for graph in graphs:
        for key, parts in (("node_default", graph.nodes), ("edge_default", graph.edges)):
            for attributes in parts.values():
                attributes |= graph.graph.get(key, {}) | attributes
    return _all_read(root, graphs)


def _gexf(source: Source) -> list[Any]:
    import networkx as nx

    root = _xml(source)
    for element in root.iter():
        element.attrib.pop("defaultedgetype", None)  # Direction is dropped, and may be mixed.
        if element.tag.endswith("edge"):
            element.attrib.pop("type", None)
    text = _in_namespace(root, "http://www.gexf.net/1.2draft")
    return _all_read(root, [nx.read_gexf(io.BytesIO(text), version="1.2draft")])


def _gml(source: Source) -> list[Any]:
    import networkx as nx

    text = source.text.decode(errors="replace").encode("ascii", "xmlcharrefreplace")
    if not re.search(rb"\bmultigraph\s+1", text):  # Or else a repeated edge is an error.
        text = re.sub(_GML, rb"\g<0> multigraph 1 ", text, count=1)
    return [nx.parse_gml(text.decode(), label=None)]


def _size(code: str) -> tuple[int, int]:
    """The number of vertices, and of the characters that state it."""
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code[0] == "~" else (0, 1)
    return sum((ord(c) - 63) << 6 * i for i, c in enumerate(reversed(code[start:end]))), end


def _sixes(source: Source) -> Iterator[Any]:
    import networkx as nx

    vertices = 0
    for line in source.lines():
        found = _SIX.fullmatch(source.text[line.start : line.end].strip().decode("latin-1"))
        if not found:
            raise source.error(line.number, "expected a graph in graph6 or sparse6.")
        vertices += _size(found[3])[0]
        if vertices > MOST_LIBRARY_VERTICES or 6 * len(source.text) > MOST_CELLS:
            cause = f"over the limit of {MOST_LIBRARY_VERTICES:,} vertices or {MOST_CELLS:,} bits."
            raise source.error(line.number, f"the graphs are {cause} Save an edge list.")
        parse = nx.from_sparse6_bytes if found[2] else nx.from_graph6_bytes
        yield parse((found[2] + found[3]).encode())


def _recognise_six(source: Source, mark: str, extension: str) -> Match:
    found = [_SIX.fullmatch(line.text) for line in source.head(20)]
    if not (found and found[0] and found[0][2] == mark and all(found)):
        return Match.NO
    n, used = _size(found[0][3])
    has_its_length = len(found[0][3]) == used + (n * (n - 1) // 2 + 5) // 6
    is_certain = mark or found[0][1] or has_its_length or source.extension == extension
    return Match.CERTAIN if is_certain or len(found[0][0]) > _HEAD_BYTES else Match.NO


def _instance(source: Source, graph: Any) -> Instance:
    if not len(graph):
        raise InputError("a graph in it has no vertex.")
    convert = weighted_graph_instance if source.edge_weights else graph_instance
    instance = convert(graph, None)
    for key in ("name", "label"):  # Where igraph, Cytoscape and Gephi keep what people see.
        names = [name for _, name in graph.nodes(data=key)]
        if all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names):
            return replace(instance, labels=names)
    return instance


def _reader(
    name: str,
    extension: str,
    signature: bytes | Callable[[Source], Match],
    parse: Callable[[Source], Any],
) -> Reader:
    def recognise(source: Source) -> Match:
        if callable(signature):
            return signature(source)
        return Match.CERTAIN if re.match(signature, source.data[:_HEAD_BYTES]) else Match.NO

    def read(source: Source) -> list[Instance]:
        with parsing(source.path, name, len(source.data)):
            instances = [_instance(source, graph) for graph in parse(source)]
        if not instances:
            raise source.error(None, "the file holds no graph.")
        if len(instances) == 1:
            return [replace(instances[0], name=source.name)]
        return [replace(one, name=f"{source.name}:{i}") for i, one in enumerate(instances, 1)]

    return Reader(name, Graph, (extension,), recognise, read, has_names=True)


GRAPHML = _reader("graphml", ".graphml", _PROLOGUE + rb"graphml\b", _graphml)
GEXF = _reader("gexf", ".gexf", _PROLOGUE + rb"gexf\b", _gexf)
GML = _reader("gml", ".gml", _GML, _gml)
GRAPH6 = _reader("graph6", ".g6", lambda source: _recognise_six(source, "", ".g6"), _sixes)
SPARSE6 = _reader("sparse6", ".s6", lambda source: _recognise_six(source, ":", ".s6"), _sixes)
READERS = (GRAPHML, GEXF, GML, GRAPH6, SPARSE6)
