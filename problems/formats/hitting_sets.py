"""Set systems with a line for each row, where every column costs 1: PACE's, and Steiner triples."""

import numpy as np

from problems.data.limits import MOST_ELEMENTS
from problems.data.set_system import SetSystem
from problems.formats.reader import Match, Reader
from problems.formats.text.problem_line import COMMENTS, problem_kind, problem_line
from problems.formats.text.source import GrowingArray, Line, Source
from problems.instance import Instance


def _recognise_pace(source: Source) -> Match:
    return Match.CERTAIN if problem_kind(source) == "hs" else Match.NO


def _read_pace(source: Source) -> list[Instance]:
    """`p hs ELEMENTS SETS`, then the elements of each set."""
    return [_read_rows(source, *problem_line(source, "p hs ELEMENTS SETS"), triples=False)]


def _recognise_steiner(source: Source) -> Match:
    widths = [len(line.words) for line in source.blank_separated().head(20, COMMENTS)]
    return Match.POSSIBLE if widths[:1] == [2] and set(widths[1:]) == {3} else Match.NO


def _read_steiner(source: Source) -> list[Instance]:
    """`ELEMENTS TRIPLES`, then the triples."""
    source = source.blank_separated()
    header = source.opening(COMMENTS)
    if len(header.words) != 2:
        raise source.error(header.number, "expected 'ELEMENTS TRIPLES'.")
    return [_read_rows(source, header, header.words, triples=True)]


def _read_rows(source: Source, header: Line, counts: list[str], triples: bool) -> Instance:
    n = source.count(header.number, counts[0], "elements", MOST_ELEMENTS, least=1)
    stated = source.count(header.number, counts[1], "sets", MOST_ELEMENTS)
    widths, columns = GrowingArray(np.int64), GrowingArray(np.int32)
    for block in source.blocks(header):
        fields = block.without_comments(COMMENTS)
        ids = fields.indices("member", n)
        if triples:
            cause = "expected three different elements, found {}."
            fields.refuse_rows(fields.widths != 3, cause)
            fields.refuse_rows((np.diff(np.sort(ids.reshape(-1, 3))) == 0).any(axis=1), cause)
        widths.extend(fields.widths)
        columns.extend(ids)
    if len(widths.array()) != stated:
        raise source.miscount(header.number, "sets", stated, len(widths.array()))
    rows = np.arange(stated).repeat(widths.array())
    return Instance(source.name, SetSystem.from_pairs(stated, np.ones(n), rows, columns.array()))


PACE_HS = Reader("pace_hs", SetSystem, (".hgr",), _recognise_pace, _read_pace)
STEINER = Reader("steiner", SetSystem, (".stn",), _recognise_steiner, _read_steiner, lookalike=True)
