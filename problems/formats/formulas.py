"""DIMACS CNF, as SATLIB and the SAT competitions write it, and weighted CNF."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from problems.data.formula import Formula
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.data.weighted_formula import HARD, WeightedFormula
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import exact_decimal
from problems.formats.text.fields import Fields, Integers
from problems.formats.text.messages import quote
from problems.formats.text.problem_line import COMMENTS, problem_kind, problem_line
from problems.formats.text.source import GrowingArray, Line, Source
from problems.instance import Instance

_SATLIB_TRAILER = re.compile(rb"(?m)^[ \t]*%\s*+(?:[cC].*\s*+)*+0?\s*+(?:[cC].*\s*+)*+\Z")
_LONGEST_TRAILER = 4096
_CLAUSE = re.compile(r"([hH]|[0-9]+(?:\.[0-9]+)?)(\s+-?[1-9][0-9]*)*+\s+0(\s+[cC#%].*)?")
_WEIGHT = re.compile(r"\+?[0-9]{1,40}")
_DECIMAL_WEIGHT = re.compile(rb"(?m)^[ \t]*+(\d*+(?:\.\d*+(?:[eE][-+]?\d++)?|(?<=\d)[eE]-\d++))")
_LARGEST_WEIGHT = 2**63 - 1
_NO_TOP = 10**40


def _recognise_cnf(source: Source) -> Match:
    return Match.CERTAIN if problem_kind(source) == "cnf" else Match.NO


def _read_cnf(source: Source) -> list[Instance]:
    header, counts = problem_line(source, "p cnf VARIABLES CLAUSES")
    if problem_kind(source) != "cnf":
        raise source.error(header.number, "expected 'p cnf': this file is for another problem.")
    n = source.count(header.number, counts[0], "variables", MOST_ELEMENTS)
    stated = source.count(header.number, counts[1], "clauses", MOST_ENTRIES)
    numbers = _numbers(source, header, n)
    notes: tuple[str, ...] = ()
    if len(numbers) and numbers[-1] != 0:
        if not source.text.endswith(b"\n"):
            cause = "the last clause has no closing 0. The file is cut short, or needs the 0."
            raise source.error(source.last_line, cause)
        numbers = np.append(numbers, np.int32(0))
        notes = ("The last clause has no closing 0, and was taken to end with the file.",)
    zeros = np.flatnonzero(numbers == 0)
    notes += _count_notes(source, header, stated, len(zeros))
    starts = np.concatenate([[0], zeros - np.arange(len(zeros))])
    if empty := np.count_nonzero(np.diff(starts) == 0):
        notes += (f"No assignment satisfies the formula, which has empty clauses: {empty:,}.",)
    return [Instance(source.name, Formula(n, starts, numbers[numbers != 0]), notes=notes)]


def _count_notes(source: Source, header: Line, stated: int, found: int) -> tuple[str, ...]:
    """Fewer clauses mean a file cut short. More come of adding some, and forgetting the header."""
    if found < stated:
        raise source.miscount(header.number, "clauses", stated, found)
    return (f"The header gives {stated:,} clauses, but all {found:,} were read.",) * (
        found > stated
    )


def _numbers(source: Source, header: Line, n: int) -> NDArray[np.int32]:
    """The literals and the zeros between them."""
    tail = max(header.end, len(source.text) - _LONGEST_TRAILER)
    trailer = _SATLIB_TRAILER.search(source.text, tail)
    collected = GrowingArray(np.int32)
    for block in source.blocks(header, trailer.start() if trailer else None):
        fields = block.without_comments(COMMENTS)
        numbers = fields.integers("a literal")
        cause = f"literal {{}} is out of range: the header allows variables 1 to {n}."
        fields.refuse(np.abs(numbers) > n, cause)
        collected.extend(numbers)
    return collected.array()


def _recognise_wcnf(source: Source) -> Match:
    if problem_kind(source) == "wcnf":
        return Match.CERTAIN
    lines = source.head(20, COMMENTS)
    if not lines or not all(_CLAUSE.fullmatch(line.text) for line in lines):
        return Match.POSSIBLE if source.extension == ".wcnf" else Match.NO
    # With neither sign, these could be edges of weight 0, or CNF that has lost its header.
    if source.extension == ".wcnf" or any(line.text[0] in "hH" for line in lines):
        return Match.CERTAIN
    return Match.NO if source.extension == ".cnf" else Match.POSSIBLE


def _read_wcnf(source: Source) -> list[Instance]:
    """With a `p wcnf` header, or since 2022 without one and with `h` for hard clauses."""
    places = _decimal_places(source)
    header, n, stated, top = _wcnf_header(source, places)
    blocks = (block.without_comments(COMMENTS) for block in source.blocks(header))
    parts = [
        _wcnf_lines(fields, n if header else MOST_ELEMENTS, top, places)
        for fields in blocks
        if len(fields)
    ]
    nothing = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int32)
    weights, lengths, literals = map(np.concatenate, zip(nothing, *parts, strict=True))
    notes = _count_notes(source, header, stated, len(weights)) if header else ()
    if not (n := n or int(np.abs(literals).max(initial=0))):
        notes += ("The formula has no variables.",)
    if empty := np.count_nonzero((lengths == 0) & (weights == HARD)):
        notes += (f"No assignment is feasible, because of empty hard clauses: {empty:,}.",)
    formula = Formula(n, np.concatenate([[0], lengths.cumsum()]), literals)
    clauses = WeightedFormula(formula, weights).in_units_of(10**places)
    return [Instance(source.name, clauses, notes=notes)]


def _decimal_places(source: Source) -> int:
    """The most decimal places that any weight has."""
    first = next(source.lines(COMMENTS), None)
    if not first or all(source.text.find(mark, first.start) < 0 for mark in (b".", b"e-", b"E-")):
        return 0
    exact = (exact_decimal(word.decode()) for word in set(_DECIMAL_WEIGHT.findall(source.text)))
    return max((each[1] for each in exact if each), default=0)


def _scaled(word: str, places: int) -> int | None:
    """A weight times `10 ** places`, rounded up, which only that of the hard clauses can need."""
    if _WEIGHT.fullmatch(word):
        return int(word) * int(10**places)
    exact = exact_decimal(word)
    return -(-exact[0] * 10**places // 10 ** exact[1]) if exact and exact[0] >= 0 else None


def _wcnf_header(source: Source, places: int) -> tuple[Line | None, int, int, int]:
    """The line, its variables and clauses (0 without it), and the least weight that is hard."""
    if problem_kind(source) is None:
        return None, 0, 0, _NO_TOP
    words = source.opening(COMMENTS).words
    has_top = len(words) > 4 and words[4][0] not in COMMENTS
    line, counts = problem_line(source, "p wcnf VARIABLES CLAUSES" + " TOP" * has_top)
    if problem_kind(source) != "wcnf":
        raise source.error(line.number, "expected 'p wcnf': this file has another format.")
    if (top := _scaled(counts[2], places) if has_top else _NO_TOP) is None:
        cause = f"expected the weight of the hard clauses, found {quote(counts[2])}."
        raise source.error(line.number, cause)
    n = source.count(line.number, counts[0], "variables", MOST_ELEMENTS)
    stated = source.count(line.number, counts[1], "clauses", MOST_ENTRIES)
    return line, n, stated, top


def _wcnf_lines(
    fields: Fields, n: int, top: int, places: int
) -> tuple[Integers, Integers, NDArray[np.int32]]:
    """Weights, lengths and literals. Line breaks count, because only they reveal a lost 0."""
    weights = _weights(fields[fields.rows], top, places)
    unclosed = "expected one clause on the line: a weight, literals and a closing 0. Found {}."
    fields.refuse_rows(fields.widths < 2, unclosed)
    rest = fields[fields.columns > 0]
    numbers = rest.integers("a literal")
    is_zero = numbers == 0
    zeros = np.add.reduceat(is_zero, rest.rows)
    fields.refuse_rows((zeros != 1) | ~is_zero[rest.rows + rest.widths - 1], unclosed)
    rest.refuse(np.abs(numbers) > n, f"literal {{}} is out of range: variables run from 1 to {n}.")
    return weights, rest.widths - 1, numbers[~is_zero].astype(np.int32)


def _weights(fields: Fields, top: int, places: int) -> Integers:
    weights, is_short = fields.try_integers()
    is_marked = fields.starting_with("hH") & (fields.ends - fields.starts == 1)
    fields.refuse(is_short & (weights < 0), "the weight {} is negative, which none may be.")
    weights[is_marked | (weights >= min(top, _LARGEST_WEIGHT))] = HARD
    for index in np.flatnonzero((~is_short | (places > 0)) & ~is_marked).tolist():
        weight = _scaled(fields.word(index), places)
        if weight is None or _LARGEST_WEIGHT < weight < top:
            cause = "expected h, or a weight below 2^63 units of the last decimal place, found {}."
            fields.refuse(np.arange(len(fields)) == index, cause)
        else:
            weights[index] = HARD if weight >= top else weight
    return weights


def _read_unweighted(source: Source) -> list[Instance]:
    return [replace(i, data=WeightedFormula.unweighted(i.data)) for i in _read_cnf(source)]


CNF = Reader("cnf", Formula, (".cnf",), _recognise_cnf, _read_cnf)
WCNF = Reader("wcnf", WeightedFormula, (".wcnf",), _recognise_wcnf, _read_wcnf, self_checking=False)
UNWEIGHTED = replace(CNF, data_type=WeightedFormula, read=_read_unweighted)
"""Plain CNF as MaxSAT: every clause is soft, and weighs 1."""
