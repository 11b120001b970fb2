"""The files of maximum coverage: listed sets with a size, and a matrix with a budget."""

import re

import numpy as np

from problems.data.coverage import ValuedSets
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.data.set_system import SetSystem
from problems.formats.reader import Match, Reader
from problems.formats.side_constraints import budget, exactly
from problems.formats.text.decimals import COMMENTS, Decimals
from problems.formats.text.source import Source
from problems.instance import Instance

_BUDGETED = re.compile(r"m\s*=\s*(\d+)\s+n\s*=\s*(\d+)\s+knapsack size\s*=\s*(\d+)")
_TITLE = re.compile(rb"(?m)^[ \t]*[A-Za-z].*")


def _recognise_lists(source: Source) -> Match:
    words = source.opening(COMMENTS).words
    return Match.POSSIBLE if len(words) == 3 and all(map(str.isdecimal, words)) else Match.NO


def _read_lists(source: Source) -> list[Instance]:
    """`SETS ELEMENTS SIZE`, and then a line for each set, with its elements from 1."""
    header = source.opening(COMMENTS)
    if len(header.words) != 3:
        raise source.error(header.number, "expected 'SETS ELEMENTS SIZE'.")
    n, rows = (
        source.count(header.number, word, what, MOST_ELEMENTS, least=1)
        for word, what in zip(header.words, ("sets", "elements"), strict=False)
    )
    size = source.count(header.number, header.words[2], "sets to choose", n)
    blocks = [block.without_comments(COMMENTS) for block in source.blocks(header)]
    members = np.concatenate(
        [np.zeros(0, int), *(each.indices("element", rows) for each in blocks)]
    )
    lines, owners = np.unique(
        np.concatenate([[], *(each.lines for each in blocks)]), return_inverse=True
    )
    if len(lines) < n <= source.last_line - header.number:  # A blank line is an empty set.
        owners = lines.astype(int)[owners] - header.number - 1
    elif len(lines) != n:
        raise source.miscount(header.number, "sets", n, len(lines))
    with source.locating_errors():
        sets = SetSystem.from_pairs(rows, np.ones(n), members, owners)
    return [
        Instance(source.name, ValuedSets(sets, np.ones(rows, np.int64)), constraints={"size": size})
    ]


def _recognise_budgeted(source: Source) -> Match:
    return Match.CERTAIN if _BUDGETED.fullmatch(source.opening().text) else Match.NO


def _read_budgeted(source: Source) -> list[Instance]:
    """Under a title each: the sets' weights, the elements' values, and a 0/1 row for each set."""
    header = source.opening()
    if not (sizes := _BUDGETED.fullmatch(header.text)):
        raise source.error(header.number, "expected 'm=SETS n=ELEMENTS knapsack size=BUDGET'.")
    n = source.count(header.number, sizes[1], "sets", MOST_ELEMENTS, least=1)
    rows = source.count(header.number, sizes[2], "elements", MOST_ENTRIES // n, least=1)
    numbers = Decimals.read(source.rewritten(_TITLE.sub(b"", source.text)))
    weights, values, matrix = exactly(source, header, numbers, [n, rows, n * rows])
    if (odd := np.flatnonzero((matrix.digits > 1) | (matrix.places > 0))).size:
        raise source.error(
            int(matrix.lines[odd[0]]), f"expected 0 or 1, found {matrix.value(odd[0])}."
        )
    owners, members = matrix.digits.reshape(n, rows).nonzero()
    sets, places = SetSystem.from_pairs(rows, np.ones(n), members, owners), int(values.places.max())
    data = ValuedSets(sets, values.scaled(places, "values"), 10**places)
    return [Instance(source.name, data, constraints={"rules": budget(weights, int(sizes[3]))})]


READERS = (
    Reader("max_coverage", ValuedSets, (), _recognise_lists, _read_lists, lookalike=True),
    Reader("bmcp", ValuedSets, (), _recognise_budgeted, _read_budgeted),
)
