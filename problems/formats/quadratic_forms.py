"""QUBO files: lists of `ROW COLUMN VALUE` under various headers, and matrices."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.data.from_python.quadratic_forms import is_like_entries
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.data.quadratic_form import QuadraticForm
from problems.data.stated_form import StatedForm
from problems.data.whole_numbers import as_whole
from problems.formats.graphs import adjacency_matrix, matrix_market
from problems.formats.reader import Match, Reader
from problems.formats.tables.cell_numbers import counts_up
from problems.formats.tables.number_matrix import as_ids
from problems.formats.text.decimals import NUMBER
from problems.formats.text.messages import decode, quote
from problems.formats.text.problem_line import COMMENTS, problem_kind, problem_line
from problems.formats.text.source import GrowingArray, Line, Source
from problems.instance import Instance

_Entries = tuple[NDArray[np.int64], NDArray[np.float64]]
"""Each entry's row and column, from 0, and its value."""

_OFFSET = re.compile(rb"(?i)#[ \t]*objective ?offset\b[ \t:=]*(\S*)")
_VARTYPE = re.compile(rb"(?i)#[^#\n]*?vartype[ \t]*[:=][ \t]*(\S*)")
_SIZES = re.compile(rb"(?m)^[ \t]*(\d+)[ \t]+(\d+)[ \t\r]*\n")
_DIMOD_TERM = re.compile(r"\d+ \d+ -?\d+\.\d{6}")
_FIRST_BIAS = re.compile(r"([01])\s+\1\s+\S+")
_SIGNED = ("qbsolv", "matrix_market")
_HALF = "The matrix was taken to be symmetric: each entry off the diagonal counts twice."
_WHOLE = "The file lists both sides of the diagonal, so each entry counts once."
_NO_DIRECTION = (
    "The file states no direction, so problem.maximise decides. MQLib's and OR-Library's QUBOs "
    "look the same, and are to be maximised: give format=mqlib for those."
)
_SPINS = "The variables are spins: a chosen one is +1, and any other is -1."
_BITS = "The variables were taken for bits. For spins, put '# vartype=SPIN' in the first line."


def _read_biqmac(source: Source, maximise: bool = False) -> list[Instance]:
    header = source.opening(COMMENTS)
    if len(header.words) != 2:
        raise source.error(header.number, "expected 'VARIABLES ENTRIES'.")
    instance = _symmetric(source, header, header.words, maximise)
    is_stated = maximise or _OFFSET.search(source.text)  # QOBLIB's are minimised.
    return [instance if is_stated else replace(instance, notes=(*instance.notes, _NO_DIRECTION))]


def _read_orlib(source: Source) -> list[Instance]:
    if _widths(source)[:2] != [1, 2]:
        raise source.error(1, "expected the number of problems, and then 'VARIABLES ENTRIES'.")
    first, sections = source.opening(COMMENTS), list(source.sections(_SIZES))
    stated = source.count(first.number, first.text, "problems", MOST_ELEMENTS, least=1)
    instances = [
        _symmetric(source, header, decode(sizes[0]).split(), maximise=True, end=end)
        for sizes, header, end in sections
    ]
    if len(instances) != stated:
        raise source.miscount(first.number, "problems", stated, len(instances))
    numbered = [replace(one, name=f"{one.name}:{k}") for k, one in enumerate(instances, 1)]
    return instances if stated == 1 else numbered


def _read_qbsolv(source: Source) -> list[Instance]:
    header, (_, size, *counts) = problem_line(source, "p qubo TOPOLOGY VARIABLES NODES COUPLERS")
    n = source.count(header.number, size, "variables", MOST_ELEMENTS, least=1)
    stated = sum(source.count(header.number, word, "entries", MOST_ENTRIES) for word in counts)
    entries = _entries(source, range(n), header, stated)
    return [replace(_instance(source, n, entries), labels=range(n))]


def _read_coo(source: Source) -> list[Instance]:
    vartype = _VARTYPE.search(source.text)
    if vartype and vartype[1].upper() not in (b"BINARY", b"SPIN"):
        cause = f"the vartype must be BINARY or SPIN, not {quote(decode(vartype[1]))}."
        raise source.error(source.line_at(vartype.start()), cause)
    ids, values = _entries(source, range(MOST_ELEMENTS))
    if not len(values):
        raise source.error(source.last_line, "the file ends before its first entry.")
    labels, places = np.unique(ids, return_inverse=True)
    pairs, notes = places.reshape(-1, 2), () if vartype else (_BITS,)
    if vartype and vartype[1].upper() == b"SPIN":
        instance = _instance(source, len(labels), *_as_bits(pairs, values), notes=(_SPINS,))
    else:
        instance = _instance(source, len(labels), (pairs, values), notes=notes)
    return [replace(instance, labels=labels.tolist())]


def _as_bits(pairs: NDArray[np.int64], values: NDArray[np.float64]) -> tuple[_Entries, NDArray]:
    """Entries and constants for spins s = 2x - 1: hs = 2hx - h, and Jst = J(4xy - 2x - 2y + 1)."""
    off = pairs[:, 0] != pairs[:, 1]
    pairs = np.concatenate([pairs, pairs[off].repeat(2).reshape(-1, 2)])
    terms = np.concatenate([np.where(off, 4, 2) * values, -2 * values[off].repeat(2)])
    return (pairs, terms), np.where(off, values, -values)


def _read_matrix_market(source: Source) -> list[Instance]:
    kind = re.fullmatch(
        r"(coordinate|array) (?:real|integer) (general|symmetric)", matrix_market.banner(source)
    )
    if not kind:
        cause = "the banner must call Q 'real' or 'integer', and 'general' or 'symmetric'."
        raise source.error(1, cause)
    is_half = kind[2] == "symmetric"
    if kind[1] == "coordinate":
        header, n, stated = matrix_market.read_sizes(source)
        entries = _entries(source, range(1, n + 1), header, stated)
        return [_instance(source, n, entries, is_half=is_half)]
    header, n, _ = matrix_market.read_sizes(source, "ROWS COLUMNS")
    blocks = (block.without_comments("%").reals() for block in source.blocks(header))
    values = np.concatenate([[], *blocks])
    if len(values) != (stated := n * (n + 1) // 2 if is_half else n * n):
        raise source.miscount(header.number, "entries", stated, len(values))
    # The file goes down the columns, which gives Q's transpose, and so the same x'Qx.
    pairs = np.column_stack(np.triu_indices(n, 0 if is_half else -n))
    return [_instance(source, n, (pairs, values), is_half=is_half)]


def _read_dense(source: Source) -> list[Instance]:
    values, names, is_named_twice, notes = adjacency_matrix.read_square(source)
    are_entries = names and all(map(NUMBER.fullmatch, names)) and not counts_up(names)
    if are_entries and not (is_named_twice or source.options.header):
        raise source.error(1, "the matrix is not square. Mend it, or name its rows and columns.")
    may_be_coo = _suggested(source).get("coo")  # Then the two readings are weighed elsewhere.
    if is_like_entries(values) and not (is_named_twice or source.forced or may_be_coo):
        cause = "these may be entries 'i,j,value'. List those with blanks and give format=coo"
        raise source.doubt(None, f"{cause}, or give format=qubo_matrix if they are the rows of Q.")
    entries = np.argwhere(values), values[values != 0]
    instance = _instance(source, len(values), entries, notes=tuple(notes))
    return [replace(instance, labels=as_ids(names), layout="every entry counts once")]


def _symmetric(
    source: Source, header: Line, sizes: list[str], maximise: bool, end: int | None = None
) -> Instance:
    """A symmetric Q under `VARIABLES ENTRIES`, of which one side or both are listed."""
    n = source.count(header.number, sizes[0], "variables", MOST_ELEMENTS, least=1)
    stated = source.count(header.number, sizes[1], "entries", MOST_ENTRIES)
    entries = _entries(source, range(1, n + 1), header, stated, end)
    rows, columns = entries[0].T
    is_half = not np.isin((rows * n + columns)[rows < columns], columns * n + rows).any()
    notes = (_HALF if is_half else _WHOLE,)
    return _instance(source, n, entries, _offset(source), notes, is_half, maximise)


def _offset(source: Source) -> float:
    """The constant in QOBLIB's comment `# ObjectiveOffset`, or else 0."""
    found = _OFFSET.search(source.text)
    if found and not NUMBER.fullmatch(decode(found[1])):
        cause = f"expected a number as the offset, found {quote(decode(found[1]))}."
        raise source.error(source.line_at(found.start()), cause)
    return float(found[1]) if found else 0


def _entries(
    source: Source, ids: range, header: Line | None = None, stated: int = 0, end: int | None = None
) -> _Entries:
    ends, values = GrowingArray(np.int64), GrowingArray(np.float64)
    for block in source.blocks(header, end):
        fields = block.without_comments(COMMENTS)
        fields.refuse_rows(fields.widths != 3, "expected 'ROW COLUMN VALUE', found {}.")
        ends.extend(fields[fields.columns < 2].indices("variable", ids[-1], ids[0]))
        values.extend(fields[fields.columns == 2].reals())
    pairs = ends.array().reshape(-1, 2)
    if header and len(pairs) != stated:
        raise source.miscount(header.number, "entries", stated, len(pairs))
    return pairs, values.array()


def _instance(
    source: Source,
    n: int,
    entries: _Entries,
    constants: ArrayLike = (),
    notes: tuple[str, ...] = (),
    is_half: bool = False,
    maximise: bool = False,
) -> Instance:
    """x'Qx plus the constants. With `is_half`, an entry also stands for its mirror image."""
    pairs, values = entries
    with source.locating_errors():
        whole, scale, rounding = as_whole(np.append(values, constants))
    whole, offset = whole[: len(pairs)], int(whole[len(pairs) :].sum())
    if is_half:
        whole[pairs[:, 0] != pairs[:, 1]] *= 2
    form = QuadraticForm.from_entries(n, pairs, whole, scale)
    if offset:
        form = StatedForm(**vars(form), offset=offset)
    stated, layout = {"maximise": True} if maximise else {}, "maximised by default" * maximise
    return Instance(source.name, form, notes=notes + rounding, layout=layout, parameters=stated)


def _widths(source: Source) -> list[int]:
    return [len(line.words) for line in source.head(4, COMMENTS)]


def _suggested(source: Source) -> dict[str, bool]:
    """The formats that start as the file does. Nothing but `format=` tells MQLib's."""
    widths = _widths(source)
    if widths[:2] == [2, 3] or widths[:3] == [1, 2, 3]:
        return {"biqmac": widths[0] == 2, "bqp": widths[0] == 1}
    first = source.opening(COMMENTS)
    is_dimod = _VARTYPE.search(source.text, 0, first.start) or _DIMOD_TERM.fullmatch(first.text)
    is_coo = source.extension == ".coo" or bool(is_dimod)
    is_square = len(widths) < 4 or adjacency_matrix.recognise(source) is Match.POSSIBLE
    return {
        "qbsolv": problem_kind(source) == "qubo",
        "matrix_market": bool(matrix_market.banner(source)),
        "coo": is_coo or bool(_FIRST_BIAS.fullmatch(first.text)),
        "qubo_matrix": is_square and not is_coo,
    }


def _reader(
    name: str, read: Callable[[Source], list[Instance]], *extensions: str, **traits: Any
) -> Reader:
    match = Match.CERTAIN if name in _SIGNED else Match.POSSIBLE

    def recognise(source: Source) -> Match:
        return match if _suggested(source).get(name) else Match.NO

    return Reader(name, QuadraticForm, extensions, recognise, read, lookalike=True, **traits)


READERS = (
    _reader("biqmac", _read_biqmac, ".sparse"),
    _reader("mqlib", partial(_read_biqmac, maximise=True)),
    _reader("bqp", _read_orlib),
    _reader("qbsolv", _read_qbsolv, ".qubo"),
    _reader("matrix_market", _read_matrix_market),
    _reader("coo", _read_coo, ".coo", self_checking=False),
    _reader("qubo_matrix", _read_dense, self_checking=False, has_names=True, options=("header",)),
)
