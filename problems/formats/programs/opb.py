"""OPB, the format of the Pseudo-Boolean Competitions: `min: +2 x1 ;` and `+1 x1 +1 ~x2 >= 1 ;`."""

import re
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.limits import MOST_ELEMENTS
from problems.data.program import LinearProgram
from problems.data.rules import NO_LIMIT, Rules, sparse_rows
from problems.formats.reader import Match, Reader
from problems.formats.text.fields import Fields, Integers
from problems.formats.text.messages import decode
from problems.formats.text.source import Source
from problems.instance import Instance

_HEADER = re.compile(rb"\s*\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)")
_OPENING = re.compile(r"(min|max|soft):|[+-]?\d+[ *]+~?[A-Za-z_].*=.*;")
_SPACING = {b"*": b" ", b";": b" ; ", b":": b": ", b"=": b" = ", b"> =": b" >=", b"< =": b" <="}
_KEYWORDS = {">=": ">", "<=": "<", "=": "=", ";": ";", "min:": "m", "max:": "M"}
_STATEMENTS = re.compile(rb"(?:[mM](?:n[v~])*+;)?+(?:(?:n[v~])*+[<=>]n;)*+")
_START_OF_STATEMENT = re.compile(rb"^[mM](?:n[v~])*+n?|(?:n[v~])*+(?:n|[<=>]n?)?")
_NAME = re.compile(r"[^\W\d][^<>~+]*")


class _Tokens(NamedTuple):
    kinds: NDArray[np.uint8]
    """`n` for a number, `v` for a variable, `~` for a negated one, or one of `_KEYWORDS`."""
    values: Integers
    """The number, or the variable's place among the names."""
    lines: Integers

    def are(self, kinds: str) -> NDArray[np.bool_]:
        return np.logical_or.reduce([self.kinds == kind for kind in kinds.encode()])


def _recognise(source: Source) -> Match:
    if _HEADER.match(source.text):
        return Match.CERTAIN
    return Match.POSSIBLE if _OPENING.match(source.opening("*").text) else Match.NO


def _read(source: Source) -> list[Instance]:
    text = re.sub(rb"\n[ \t]*\*.*", b"\n", b"\n" + source.text)[1:] or b" "
    if (soft := text.find(b"soft:")) >= 0:
        cause = "this is WBO, whose soft constraints are not read. Give each a variable and a cost."
        raise source.error(text.count(b"\n", 0, soft) + 1, cause)
    for tight, spaced in _SPACING.items():
        text = text.replace(tight, spaced)
    tokens, names = _tokens_and_names(source.rewritten(text))
    if not names:
        raise source.error(None, "there is no variable. Write terms such as `+1 x1`.")
    _check_grammar(source, tokens, names)
    labels = _labels(source, names, int(tokens.are("<=>").sum()))
    place_of = {label: place for place, label in enumerate(labels)}
    with source.locating_errors():
        program = _program(source, tokens, np.array([place_of[x] for x in names]), len(labels))
    parameters = {"maximise": True} if tokens.kinds[0] == ord("M") else {}
    return [Instance(source.name, program, labels=labels, parameters=parameters)]


def _tokens_and_names(source: Source) -> tuple[_Tokens, list[str]]:
    long_names: dict[bytes, int] = defaultdict(count().__next__)
    blocks = [_tokens(fields, long_names) for fields in source.blocks()]
    tokens = _Tokens(*map(np.concatenate, zip(*blocks, strict=True)))
    is_name, listed = tokens.are("v~"), list(long_names)
    keys, tokens.values[is_name] = np.unique(tokens.values[is_name], return_inverse=True)
    names = (listed[~key] if key < 0 else key.to_bytes(7, "little") for key in keys.tolist())
    return tokens, [decode(name.rstrip(b"\0")) for name in names]


def _tokens(fields: Fields, long_names: dict[bytes, int]) -> _Tokens:
    is_number, is_negated = fields.starting_with("+-0123456789"), fields.starting_with("~")
    kinds = np.where(is_number, ord("n"), np.where(is_negated, ord("~"), ord("v"))).astype(np.uint8)
    for word, kind in _KEYWORDS.items():
        found = np.flatnonzero(fields.ends - fields.starts == len(word))
        for offset, letter in enumerate(word.encode()):
            found = found[fields.text[fields.starts[found] + offset] == letter]
        kinds[found] = ord(kind)
    tokens = _Tokens(kinds, np.zeros(len(fields), np.int64), fields.lines)
    tokens.values[is_number] = fields[is_number].integers()
    is_name = tokens.are("v~")
    starts = (fields.starts + is_negated)[is_name]
    tokens.values[is_name] = _keys(fields.text.tobytes(), starts, fields.ends[is_name], long_names)
    return tokens


def _keys(text: bytes, starts: Integers, ends: Integers, long_names: dict[bytes, int]) -> Integers:
    """A number for each name: its own bytes if they fit, which spares a look-up, or one below 0."""
    words = np.ndarray(len(text), "<i8", text + bytes(8), strides=(1,))
    keys = words[starts] & ((1 << 8 * np.minimum(ends - starts, 7)) - 1)
    is_long = ends - starts > 7
    spans = zip(starts[is_long].tolist(), ends[is_long].tolist(), strict=True)
    keys[is_long] = [~long_names[text[start:end]] for start, end in spans]
    return keys


def _check_grammar(source: Source, tokens: _Tokens, names: list[str]) -> None:
    kinds, is_name = tokens.kinds.tobytes(), tokens.are("v~")
    if odd := [place for place, name in enumerate(names) if not _NAME.fullmatch(name)]:
        line = int(tokens.lines[is_name & (tokens.values == odd[0])][0])
        cause = f"{names[odd[0]][:40]!r} is no variable, and none of >=, <= and =. Correct it."
        raise source.error(line, cause)
    if (end := _STATEMENTS.match(kinds).end()) == len(kinds):  # type: ignore[union-attr]
        return
    end = _START_OF_STATEMENT.match(kinds, end).end()  # type: ignore[union-attr]
    if end == len(kinds):
        cause = "the last statement has no `;`. The file is cut short: get it again."
    elif end and is_name[end - 1 : end + 1].all():
        product = " ".join(names[place] for place in tokens.values[end - 1 : end + 1])
        cause = f"the product {product} is not linear. Give it a variable and rows of its own."
    else:
        cause = "expected a row such as `+2 x1 -1 ~x2 >= 1 ;`. Only the first may be `min: ... ;`."
    raise source.error(int(tokens.lines[min(end, len(kinds) - 1)]), cause)


def _labels(source: Source, names: list[str], rows: int) -> list[str]:
    """The variables in natural order, with those that only the header counts."""
    if header := _HEADER.match(source.text):
        line = source.line_at(header.end())
        n = source.count(line, header[1].decode(), "variables", MOST_ELEMENTS)
        if (stated := source.count(line, header[2].decode(), "constraints", NO_LIMIT)) != rows:
            raise source.miscount(line, "constraints", stated, rows)
        if all(re.fullmatch(r"x[1-9][0-9]{0,8}", name) and int(name[1:]) <= n for name in names):
            return [f"x{number}" for number in range(1, n + 1)]
    return sorted(sorted(names), key=len)


def _program(source: Source, tokens: _Tokens, column_of_name: Integers, n: int) -> LinearProgram:
    terms, relations, ends = (np.flatnonzero(tokens.are(kinds)) for kinds in ("v~", "<=>", ";"))
    # Row 0 is the objective, which may be missing.
    rows = np.searchsorted(ends, terms) + (len(ends) == len(relations))
    values, is_negated = tokens.values[terms - 1], tokens.are("~")[terms]
    if (is_huge := np.bincount(rows, np.abs(values))[rows] >= 2**60).any():
        cause = "the coefficients add up to 2^60 or more. Scale them down."
        raise source.error(int(tokens.lines[terms[is_huge.argmax()]]), cause)
    constants, costs = np.zeros(len(relations) + 1, np.int64), np.zeros(n, np.int64)
    np.add.at(constants, rows[is_negated], values[is_negated])  # ~x is 1 - x.
    values[is_negated] *= -1
    columns, is_cost = column_of_name[tokens.values[terms]], rows == 0
    np.add.at(costs, columns[is_cost], values[is_cost])
    matrix = sparse_rows(len(relations), rows[~is_cost] - 1, columns[~is_cost], values[~is_cost])
    limits = tokens.values[relations + 1] - constants[1:]
    lower = np.where(tokens.are("<")[relations], -NO_LIMIT, limits)
    upper = np.where(tokens.are(">")[relations], NO_LIMIT, limits)
    return LinearProgram(costs, Rules(n, *matrix, lower, upper), int(constants[0]))


OPB = Reader("opb", LinearProgram, (".opb", ".wbo"), _recognise, _read, lookalike=True)
