"""Edge lists, as SNAP, KONECT, NetworkX and spreadsheets write them."""

import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS
from problems.formats.graphs.edge_table import COMMENTS, EdgeTable
from problems.formats.graphs.edges import EDGE_WEIGHTS_IGNORED, Edges
from problems.formats.reader import Match, Reader
from problems.formats.tables.cell_numbers import NO_NUMBER
from problems.formats.text.decimals import NUMBER
from problems.formats.text.fields import Fields, Integers
from problems.formats.text.messages import quote
from problems.formats.text.numbering import (
    Ranks,
    as_labels,
    number_integers,
    number_words,
    renumber,
)
from problems.formats.text.source import Growing, Source
from problems.instance import Instance

_Ids = Integers | list[int | str]

_SNAP_COUNTS = re.compile(rb"(?i)#\s*nodes:\s*([0-9]+),?\s+edges:\s*([0-9]{1,18})\b")
_SPREADSHEET_ERROR = re.compile(rb"#(?:N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")
_TAG = re.compile(rb"#(?<![^\s,;|]#)\w")
_WEIGHT_TITLE = re.compile(r"(?i)(edge.?)?weights?|w")
_NETWORKX_WEIGHT = re.compile(rb"[{ ]'weight': (?:np\.\w+\()?(-?\d+\.?\d*(?:e[-+]?\d+)?)")
_FORCE = "If that is as it should be, give format=edge_list."
_FEWEST_IDS_TO_JUDGE = 10
_FEW_WORDS = 0.1
"""Up to this share of words among numbers, the words are taken for damage."""
_NOT_A_NUMBER = NO_NUMBER | {"inf", "-inf", "infinity", "-infinity"}


def recognise(source: Source) -> Match:
    return Match.POSSIBLE if source.head(1, COMMENTS) else Match.NO


def read(source: Source) -> list[Instance]:
    table = EdgeTable.of(source)
    edges = Edges(0)
    if table.titles:
        edges.note(f"The header row was skipped: the edges start in line {table.first.number}.")
    _refuse_misleading_comments(source)
    ranks, ids = _integer_ids(table, edges) or _word_ids(table, edges)
    edges.n = len(ids)
    edges.add(ranks)
    del ranks
    if b"{" in source.text and b" {'" in source.text:
        edges.note(EDGE_WEIGHTS_IGNORED)
    if source.edge_weights and len(weights := _weights(table)):
        edges.add_values(weights)
        edges.notes = [note for note in edges.notes if not note.startswith("Edge weights")]
    if edges.n > MOST_ELEMENTS:
        raise source.error(None, f"{edges.n:,} vertices are over the limit of {MOST_ELEMENTS:,}.")
    if not source.forced:
        _refuse_counts_as_edge(table, edges, ids)
    ids = _apply_stated_counts(table, edges, ids)
    return [edges.instance(source, ids if isinstance(ids, list) else as_labels(ids))]


def _weights(table: EdgeTable) -> np.ndarray:
    """From NetworkX's dicts, a column titled weight, or else an untitled one after the ids."""
    if found := _NETWORKX_WEIGHT.findall(table.source.text):
        return np.array(list(map(float, found)))
    titled = [column for column, title in table.titles.items() if _WEIGHT_TITLE.fullmatch(title)]
    if table.titles and not titled:
        return np.empty(0)
    column = titled[0] if titled else table.id_columns[1] + 1
    return np.concatenate([fields.reals("a weight") for fields in table.column(column)])


def _refuse_misleading_comments(source: Source) -> None:
    if re.match(rb"\s*%\s*bip\b", source.text):
        cause = "the two sides of this bipartite graph use the same ids. Make them distinct."
        raise source.error(1, cause)
    if found := _search_from_hash(_SPREADSHEET_ERROR, source.text):
        cause = f"{found[0].decode()} is a spreadsheet's error. Mend the cell or remove the row."
        raise source.error(source.line_at(found.start()), cause)


def _search_from_hash(pattern: re.Pattern[bytes], text: bytes, start: int = 0) -> re.Match | None:
    """For a pattern that starts with #. `find` passes over the rest much faster."""
    first = text.find(b"#", start)
    return None if first < 0 else pattern.search(text, first)


def _id_blocks(table: EdgeTable, edges: Edges) -> Iterator[Fields]:
    for fields, has_values in table.ids():
        if has_values:
            edges.note("Edge weights and other further columns were ignored.")
        yield fields


def _integer_ids(table: EdgeTable, edges: Edges) -> tuple[Ranks, Integers] | None:
    ids = Growing(np.int64)
    for fields in _id_blocks(table, edges):
        values, valid = fields.try_integers()
        if not valid.all():
            return None
        ids.extend(values)
    if not len(ids.array()):
        raise table.source.error(table.first.number, "the file holds no edge.")
    return number_integers(ids.array())


def _word_ids(table: EdgeTable, edges: Edges) -> tuple[Ranks, _Ids]:
    ranks, words = number_words(_id_blocks(table, edges))
    names = [word for word in words if word > ":" or not NUMBER.fullmatch(word)]
    numbers = [] if names else [Decimal(word) for word in words]
    if numbers and all(number.copy_abs() < 10**30 and number == int(number) for number in numbers):
        # Such as 7.0 and 7e0, which NumPy and pandas write for 7, or ids beyond 64 bits.
        return renumber(ranks, list(map(int, numbers)))
    if not table.source.forced and _are_damage(names, len(words)):
        odd = (names or [word for word in words if not re.fullmatch(r"[+-]?\d+", word)] or words)[0]
        _refuse_id(table, ranks, words.index(odd))
    _note_doubts(table, edges, ranks, words)
    return ranks, list(words)


def _are_damage(names: list[str], id_count: int) -> bool:
    """Whether the ids that are no numbers were meant to be."""
    failed_numbers = (name.casefold() in _NOT_A_NUMBER or name.isdigit() for name in names)
    return len(names) <= _FEW_WORDS * id_count or (len(names) < id_count and all(failed_numbers))


def _note_doubts(table: EdgeTable, edges: Edges, ranks: Ranks, words: list[str]) -> None:
    """Where any word can be a vertex, titles and comments cannot be told from edges for sure."""
    source = table.source
    titles = [table.titles.get(column, "") for column in table.id_columns]
    if table.above and any(title in words for title in titles):
        cause = (
            f"{quote(table.above.text)} looks like a header, but names a vertex too. Put a line "
            "of titles such as 'source' and 'target' above it if it is an edge, or remove it."
        )
        raise source.error(table.above.number, cause)
    if not table.titles and np.count_nonzero((ranks == ranks[0]) | (ranks == ranks[1])) == 2:
        edges.note(f"Line {table.first.number} was taken for an edge, not for a header row.")
    if not all(map(str.islower, words)) and len(set(map(str.lower, words))) < len(words):
        edges.note("Names that differ only in letter case were taken for different vertices.")
    if found := _search_from_hash(_TAG, source.text, table.first.start):
        line = source.line_at(found.start())
        edges.note(f"Words that start with #, as in line {line}, were taken for comments.")


def _refuse_id(table: EdgeTable, ranks: Ranks, odd: int) -> None:
    for fields, _ in table.ids():
        cause = f"expected a whole number as a vertex, found {{}}. {_FORCE}"
        fields.refuse(ranks[: len(fields)] == odd, cause)
        ranks = ranks[len(fields) :]


def _refuse_counts_as_edge(table: EdgeTable, edges: Edges, ids: _Ids) -> None:
    """A first line `N M` is no edge where N bounds all other ids, and M is well beyond it."""
    if isinstance(ids, list) or table.titles or table.first.words != list(map(str, ids[-2:])):
        return
    counts_lines = ids[-1] == edges.count - 1
    stands_apart = len(ids) >= _FEWEST_IDS_TO_JUDGE and ids[-1] > ids[-2] + 1
    if (counts_lines or stands_apart) and np.count_nonzero(edges.pairs() == len(ids) - 1) == 1:
        cause = f"{quote(table.first.text)} looks like counts, and not like an edge. {_FORCE}"
        raise table.source.error(table.first.number, cause)


def _apply_stated_counts(table: EdgeTable, edges: Edges, ids: _Ids) -> _Ids:
    """SNAP's comment `# Nodes: N Edges: M` shows a file cut short, and isolated vertices."""
    source = table.source
    stated = _SNAP_COUNTS.search(source.text, 0, table.first.start)
    if not stated:
        return ids
    line = source.line_at(stated.start())
    n = source.count(line, stated[1].decode(), "vertices", MOST_ELEMENTS)
    counted_twice = (n, int(stated[2])) == (edges.n, 2 * edges.count)
    if int(stated[2]) > edges.count and not counted_twice and not source.forced:
        raise source.miscount(line, "edges", int(stated[2]), edges.count)
    if n <= edges.n:
        return ids
    if isinstance(ids, list) or ids[0] < 0 or ids[-1] - (ids[0] > 0) >= n:
        edges.note(f"Line {line} gives {n:,} vertices, but the edges name only {edges.n:,}.")
        return ids
    first = int(ids[0] > 0)
    edges.n, edges.pairs()[:] = n, (ids - first).astype(np.int32)[edges.pairs()]
    return np.arange(first, first + n)


READER = Reader(
    "edge_list",
    Graph,
    (".edges", ".edgelist", ".el", ".csv", ".tsv"),
    recognise,
    read,
    self_checking=False,
)
