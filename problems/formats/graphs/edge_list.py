"""Edge lists, as SNAP, KONECT, NetworkX and spreadsheets write them."""

import re
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from decimal import Decimal

import numpy as np

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS
from problems.formats.graphs.adjacency_matrix import is_matrix
from problems.formats.graphs.edge_table import EdgeTable
from problems.formats.graphs.edge_text import COMMENTS
from problems.formats.graphs.edges import EDGE_WEIGHTS_IGNORED, NETWORKX_WEIGHT, Edges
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
from problems.formats.text.source import GrowingArray, Source
from problems.instance import Instance

_Ids = Integers | list[int | str]

_SNAP_COUNTS = re.compile(rb"(?i)#\s*nodes:\s*([0-9]+),?\s+edges:\s*([0-9]{1,18})\b")
_SPREADSHEET_ERROR = re.compile(rb"#(?:N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")
_TAG = re.compile(rb"#(?<![^\s,;|]#)\w")
_FORCE = " If it really is a vertex's name, give format=edge_list."
_CHOOSE_HEADER = "Give header=true if it holds titles, or header=false if it is an edge."
_TORN = re.compile(r"(?m)^(?:\{|[(\[][^\n)\]]*+$)")
_LGL = re.compile(rb"# \S++\r?\n(?:.*\n)*?([^\s#]++)[^\n]*+\n(?:.*\n){0,50}?# \1\r?\n")
_NAMES_COMPARED = 20_000
_FEWEST_IDS_TO_JUDGE = 10
_LINES_TO_JUDGE = 200
_FEW_WORDS = 0.1
"""Up to this share of words among numbers, the words are taken for damage."""
_NOT_A_NUMBER = NO_NUMBER | {"inf", "-inf", "infinity", "-infinity"}


def recognise(source: Source) -> Match:
    return Match.POSSIBLE if source.head(1, COMMENTS) else Match.NO


def read(source: Source) -> list[Instance]:
    if not source.options.columns and is_matrix(source):
        cause = (
            "these lines form a square matrix. Give format=adjacency_matrix, or "
            "'columns=[1,2]' if each line is an edge with its ends in front."
        )
        raise source.doubt(None, cause)
    table = EdgeTable.of(source)
    source, edges = table.source, Edges(table.source, 0)
    if table.total:
        edges.note(f"Line {table.total.number} was left out as a row of totals.")
    if table.has_header:
        edges.note(f"The header row was skipped: the edges start in line {table.first.number}.")
    if table.repeats_header:
        edges.note("Lines that repeat the header row were left out.")
    _refuse_misleading_comments(source)
    ranks, ids = _integer_ids(table, edges) or _word_ids(table, edges)
    edges.n = len(ids)
    edges.add(ranks)
    del ranks
    has_titles = _has_word_titles if isinstance(ids[0], str) else _has_pandas_titles
    if source.options.header is None and has_titles(table, edges, ids):
        titled = copy(source)
        titled.options = replace(source.options, header=True)
        cure = f"If line {table.first.number} is an edge and no header, give header=false."
        return [replace(each, notes=(*each.notes, cure)) for each in read(titled)]
    if b"{" in source.text and b" {'" in source.text:
        edges.note(EDGE_WEIGHTS_IGNORED)
    is_weighed = source.edge_weights and len(weights := _weights(table))
    if is_weighed:
        edges.add_values(weights)
        edges.notes = [note for note in edges.notes if not note.startswith("Edge weights")]
    if edges.n > MOST_ELEMENTS:
        raise source.error(None, f"{edges.n:,} vertices are over the limit of {MOST_ELEMENTS:,}.")
    if not source.forced:
        _refuse_counts_as_edge(table, edges, ids)
    ids = _apply_stated_counts(table, edges, ids)
    instance = edges.instance(ids if isinstance(ids, list) else as_labels(ids))
    return [replace(instance, layout=table.layout(table.weight_column if is_weighed else None))]


def _weights(table: EdgeTable) -> np.ndarray:
    """The edge weights, from NetworkX's dicts or from their column."""
    if found := NETWORKX_WEIGHT.findall(table.source.text):
        return np.array(list(map(float, found)))
    if (column := table.weight_column) is None:
        return np.empty(0)
    if table.delimiter != ",":
        table = replace(table, source=table.source.rewritten(table.source.text.replace(b",", b".")))
    return np.concatenate([fields.reals("a weight") for fields in table.column(column)])


def _refuse_misleading_comments(source: Source) -> None:
    if re.match(rb"\s*%\s*bip\b", source.text):
        cause = "the two sides of this bipartite graph use the same ids. Make them distinct."
        raise source.error(1, cause)
    if source.extension == ".lgl" or (_LGL.match(source.text, 0, 2**12) and not source.forced):
        raise source.error(1, "igraph's LGL format is not read. Save it as NCOL or GraphML.")
    if found := _search_from_hash(_SPREADSHEET_ERROR, source.text):
        cause = f"{found[0].decode()} is a spreadsheet's error. Mend the cell or remove the row."
        raise source.error(source.line_at(found.start()), cause)


def _search_from_hash(pattern: re.Pattern[bytes], text: bytes, start: int = 0) -> re.Match | None:
    """Search for a pattern that starts with #. `find` passes over the rest much faster."""
    first = text.find(b"#", start)
    return None if first < 0 else pattern.search(text, first)


def _id_blocks(table: EdgeTable, edges: Edges) -> Iterator[Fields]:
    for fields, has_values in table.ids():
        if has_values:
            edges.note("Edge weights and other further columns were ignored.")
        yield fields


def _integer_ids(table: EdgeTable, edges: Edges) -> tuple[Ranks, Integers] | None:
    ids = GrowingArray(np.int64)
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
        cause = "expected a whole number as a vertex, found {}. Correct it."
        cause += _FORCE * (odd.casefold() not in _NOT_A_NUMBER and not odd.isdigit())
        _refuse_id(table, ranks, words.index(odd), cause)
    _refuse_torn_names(table, ranks, words)
    _note_doubts(table, edges, words)
    return ranks, list(words)


def _are_damage(names: list[str], id_count: int) -> bool:
    """Whether the ids that are no numbers were meant to be."""
    failed_numbers = (name.casefold() in _NOT_A_NUMBER or name.isdigit() for name in names)
    return len(names) <= _FEW_WORDS * id_count or (len(names) < id_count and all(failed_numbers))


def _refuse_torn_names(table: EdgeTable, ranks: Ranks, words: list[str]) -> None:
    """Raise for halves of something in brackets, and names that a stray byte has set apart."""
    joined = "\n".join(words)
    if (
        not table.source.forced
        and any(mark in joined for mark in "([{")
        and (torn := _TORN.search(joined))
    ):
        cause = "{} is only part of a name. Put each name in double quotes, and one edge in a line."
        _refuse_id(table, ranks, joined.count("\n", 0, torn.start()), cause)
    if "\ufffd" in joined or any("not UTF-8" in note for note in table.source.notes):
        known = set(words)
        for index, word in enumerate(words):
            odd = [place for place, letter in enumerate(word[:200]) if not letter.isascii()]
            if any(word[:place] + word[place + 1 :] in known for place in odd):
                cause = (
                    "{} differs from another name only by a byte that is not UTF-8. "
                    "Retype it, or give encoding= if both are meant."
                )
                if not table.source.options.encoding:
                    _refuse_id(table, ranks, index, cause)


def _has_word_titles(table: EdgeTable, edges: Edges, words: _Ids) -> bool:
    """Whether the first edge is a header. Among names, only the other lines can tell."""
    source, first, ranks = table.source, table.first, edges.pairs().ravel()
    if table.has_header and table.above:
        if any(table.titles[column] in words for column in table.id_columns):
            cause = f"{quote(table.above.text)} looks like a header, but names a vertex too."
            raise source.doubt(table.above.number, f"{cause} {_CHOOSE_HEADER}")
        return False
    is_apart = np.count_nonzero((ranks == ranks[0]) | (ranks == ranks[1])) == 2 < len(ranks)
    if not is_apart or ranks[0] == ranks[1] or any(table.titles) or "{" in first.text:
        return False
    own = {_shape(str(words[rank])) for rank in ranks[:2]}
    shapes = {_shape(str(words[rank])) for rank in ranks[2:_NAMES_COMPARED].tolist()}
    has_value = len(table.filled) > 2 and NUMBER.fullmatch(re.split(r"[\s,;|]", first.text)[-1])
    if has_value or own <= shapes:
        edges.note(f"Line {first.number} was taken for an edge, not for a header row.")
    elif edges.count > 2 and "0" not in "".join(own) and all("0" in shape for shape in shapes):
        return True  # Every other name has a number in it.
    else:
        cause = f"no other line has the names in {quote(first.text)}, so it may be a header."
        source.presume(first.number, f"{cause} {_CHOOSE_HEADER}", "It was taken for an edge.")
    return False


def _has_pandas_titles(table: EdgeTable, edges: Edges, ids: _Ids) -> bool:
    """Whether a first line `0,1` holds pandas' titles for unnamed columns. Notes it if it may."""
    source, first = table.source, table.first
    cells = re.split(r"[\s,;|]", first.text.replace('"', ""))
    if cells != list(map(str, range(len(cells)))) or any(table.titles) or edges.count < 2:
        return False
    own, pairs = edges.pairs()[0], edges.pairs()[1:]
    has_0, has_1 = ((pairs == end).any() for end in own)
    # Paths and trees do start with a leaf 0. In other graphs, that is too much of a coincidence.
    is_dense = edges.count >= _FEWEST_IDS_TO_JUDGE and edges.count > edges.n
    is_stray = not has_0 and (is_dense or not (has_1 or 2 in ids[:3]))
    is_decimal = all("." in line.text for line in source.head(_LINES_TO_JUDGE, COMMENTS)[1:])
    is_telling = is_stray or is_decimal or (len(cells) > 2 and (pairs == own).all(axis=1).any())
    # Most other lists start with 0 1 too, but pandas writes no comment, and no blank unless asked.
    is_like_pandas = first.number == 1 and " " not in first.text
    if is_telling != is_like_pandas:
        doubt = f"{quote(first.text)} may be the titles that pandas writes"
        edges.note(f"Line {first.number} was taken for an edge, but {doubt}. {_CHOOSE_HEADER}")
    return bool(is_telling and is_like_pandas)


def _shape(name: str) -> str:
    """The same for names that are numbered or lettered alike."""
    return re.sub(r"\d+", "0", re.sub("^[a-t]$", "a", re.sub("^[A-T]$", "A", name)))


def _note_doubts(table: EdgeTable, edges: Edges, words: list[str]) -> None:
    source = table.source
    if not all(map(str.islower, words)) and len(set(map(str.lower, words))) < len(words):
        edges.note("Names that differ only in letter case were taken for different vertices.")
    if found := _search_from_hash(_TAG, source.text, table.first.start):
        line = source.line_at(found.start())
        edges.note(f"Words that start with #, as in line {line}, were taken for comments.")


def _refuse_id(table: EdgeTable, ranks: Ranks, odd: int, cause: str) -> None:
    for fields, _ in table.ids():
        fields.refuse(ranks[: len(fields)] == odd, cause)
        ranks = ranks[len(fields) :]


def _refuse_counts_as_edge(table: EdgeTable, edges: Edges, ids: _Ids) -> None:
    """Raise if the first edge looks like counts `N M`: N bounds all ids, and M is far beyond."""
    if isinstance(ids, list) or table.has_header or table.first.words != list(map(str, ids[-2:])):
        return
    counts_lines = ids[-1] == edges.count - 1
    stands_apart = len(ids) >= _FEWEST_IDS_TO_JUDGE and ids[-1] > ids[-2] + 1
    if (counts_lines or stands_apart) and np.count_nonzero(edges.pairs() == len(ids) - 1) == 1:
        cause = (
            f"{quote(table.first.text)} looks like counts. Delete it, or give "
            "format=edge_list if it is an edge."
        )
        raise table.source.error(table.first.number, cause)


def _apply_stated_counts(table: EdgeTable, edges: Edges, ids: _Ids) -> _Ids:
    """Use SNAP's `# Nodes: N Edges: M` to refuse a file cut short, and add isolated vertices."""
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
    has_names=True,
    options=("columns", "header"),
)
