"""DIMACS CNF, as SATLIB and the SAT competitions write it."""

import re

import numpy as np
from numpy.typing import NDArray

from problems.data.formula import Formula
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.reader import Match, Reader
from problems.formats.text.growing import Growing
from problems.formats.text.problem_line import COMMENTS, problem_kind, problem_line
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_SATLIB_TRAILER = re.compile(rb"(?m)^[ \t]*%\s*+(?:[cC].*\s*+)*+0?\s*+(?:[cC].*\s*+)*+\Z")
_LONGEST_TRAILER = 4096


def recognise(source: Source) -> Match:
    return Match.CERTAIN if problem_kind(source) == "cnf" else Match.NO


def read(source: Source) -> list[Instance]:
    header, counts = problem_line(source, "p cnf VARIABLES CLAUSES")
    if problem_kind(source) != "cnf":
        raise source.error(header.number, "expected 'p cnf': this file is for another problem.")
    n = source.count(header.number, counts[0], "variables", MOST_ELEMENTS, least=1)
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
    if len(zeros) != stated:
        raise source.miscount(header.number, "clauses", stated, len(zeros))
    starts = np.concatenate([[0], zeros - np.arange(len(zeros))])
    if empty := np.count_nonzero(np.diff(starts) == 0):
        notes += (f"No assignment satisfies the formula, which has empty clauses: {empty:,}.",)
    return [Instance(source.name, Formula(n, starts, numbers[numbers != 0]), notes=notes)]


def _numbers(source: Source, header: Line, n: int) -> NDArray[np.int32]:
    """The literals and the zeros between them."""
    tail = max(header.end, len(source.text) - _LONGEST_TRAILER)
    trailer = _SATLIB_TRAILER.search(source.text, tail)
    collected = Growing(np.int32)
    for block in source.blocks(header, trailer.start() if trailer else None):
        fields = block.without_comments(COMMENTS)
        numbers = fields.integers("a literal")
        cause = f"literal {{}} is out of range: the header allows variables 1 to {n}."
        fields.refuse(np.abs(numbers) > n, cause)
        collected.extend(numbers)
    return collected.array()


READER = Reader("cnf", Formula, (".cnf",), recognise, read)
