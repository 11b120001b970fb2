"""Files that state rules beside their instance: quadratic knapsacks, and those with conflicts."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.data.quadratic_form import QuadraticForm
from problems.data.rules import Rules
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import COMMENTS, Decimals
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_REMARKS = re.compile(rb"(?im)^[ \t]*comments?\b")


def exactly(
    source: Source, header: Line, numbers: Decimals, counts: Sequence[int]
) -> list[Decimals]:
    """The numbers in parts of these lengths, which the header has promised."""
    if len(numbers) != sum(counts):
        raise source.miscount(header.number, "numbers", sum(counts), len(numbers))
    return [numbers[start:stop] for start, stop in pairwise([0, *accumulate(counts)])]


def budget(weights: Decimals, capacity: float) -> Rules:
    n = len(weights)
    entries = np.zeros(n), np.arange(n), list(map(weights.value, range(n)))
    with weights.source.locating_errors():
        return Rules.from_entries(n, entries, [-math.inf], [capacity], ["budget"])


def _recognise_quadratic(source: Source) -> Match:
    lines = [line.words for line in source.head(3)]
    is_named = list(map(len, lines[:2])) == [1, 1] and lines[0][0][0].isalpha()
    return Match.POSSIBLE if is_named and lines[1][0].isdecimal() else Match.NO


def _read_quadratic(source: Source) -> list[Instance]:
    """A name, n, the linear and then the pairs' profits, 0, the capacity, and the weights."""
    header = source.head(2)[-1]
    n = source.count(header.number, header.text, "items", math.isqrt(MOST_ENTRIES), least=1)
    remarks = _REMARKS.search(source.text, header.end)
    numbers = Decimals.read(source, header, remarks.start() if remarks else None)
    profits, kind, capacity, weights = exactly(source, header, numbers, [n * (n + 1) // 2, 1, 1, n])
    if kind.value(0):
        raise source.error(
            int(kind.lines[0]), "expected 0, which says that the capacity is a limit."
        )
    pairs = np.vstack(
        [np.arange(n).repeat(2).reshape(n, 2), np.column_stack(np.triu_indices(n, 1))]
    )
    places = int(profits.places.max())
    form = QuadraticForm.from_entries(n, pairs, profits.scaled(places, "profits"), 10**places)
    rules = {"rules": budget(weights, capacity.value(0))}
    return [Instance(source.name, form, parameters={"maximise": True}, constraints=rules)]


def _recognise_disjunctive(source: Source) -> Match:
    words, last = source.opening(COMMENTS).words, source.text[-256:].strip().rpartition(b"\n")[2]
    is_like = len(words) == 3 and all(map(str.isdecimal, words)) and len(last.split()) == 2
    return Match.POSSIBLE if is_like else Match.NO


def _read_disjunctive(source: Source) -> list[Instance]:
    """`ITEMS CONFLICTS CAPACITY`, the profits, the weights, and then the pairs from 1."""
    header = source.opening(COMMENTS)
    if len(header.words) != 3:
        raise source.error(header.number, "expected 'ITEMS CONFLICTS CAPACITY'.")
    n, count, capacity = (
        source.count(header.number, word, *rest)  # type: ignore[arg-type]
        for word, *rest in zip(
            header.words,
            ("items", "conflicts", "units of capacity"),
            (MOST_ELEMENTS, MOST_ENTRIES, 2**53),
            (1, 0, 0),
            strict=True,
        )
    )
    numbers = Decimals.read(source, header)
    profits, weights, pairs = exactly(source, header, numbers, [n, n, 2 * count])
    ends = pairs.digits
    is_odd = (ends < 1) | (ends > n) | (pairs.places > 0) | (ends[::2] == ends[1::2]).repeat(2)
    if is_odd.any():
        cause = f"a conflict needs two different items, from 1 to {n}."
        raise source.error(int(pairs.lines[is_odd.argmax()]), cause)
    scale, unit = int(profits.places.max()), int(weights.places.max())
    rows = weights.scaled(unit, "weights")[None]
    with source.locating_errors():
        items = Items(
            profits.scaled(scale, "profits"), rows, np.array([capacity * 10**unit]), 10**scale
        )
    names = [f"{one} conflicts with {other}" for one, other in ends.reshape(-1, 2).tolist()]
    entries = np.arange(count).repeat(2), ends - 1, 1
    rules = Rules.from_entries(n, entries, [-math.inf] * count, [1] * count, names)
    return [Instance(source.name, items, constraints={"rules": rules})]


READERS = (
    Reader("qkp", QuadraticForm, (), _recognise_quadratic, _read_quadratic, lookalike=True),
    Reader(
        "dckp",
        Items,
        (),
        _recognise_disjunctive,
        _read_disjunctive,
        lookalike=True,
        last_resort=True,
    ),
)
