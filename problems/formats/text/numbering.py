"""Numbering from 0 the ids that a file chose freely, in their sorted order."""

import unicodedata
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.formats.text.fields import Fields, Integers
from problems.formats.text.messages import decode
from problems.formats.text.source import GrowingArray
from problems.formats.text.word_table import WordTable

Ranks = NDArray[np.int32]

_SMALL_TABLE = 2**20
_IDS_AT_ONCE = 2**16


def number_integers(ids: Integers) -> tuple[Ranks, Integers]:
    """Each id's rank, and the distinct ids. The argument is overwritten."""
    low, high = int(ids.min()), int(ids.max())
    if high - low > max(_SMALL_TABLE, len(ids)):
        return _number_sparse(ids)
    ids -= low
    present = np.zeros(high - low + 1, np.bool_)
    present[ids] = True
    return (present.cumsum(dtype=np.int32) - np.int32(1)).take(ids), present.nonzero()[0] + low


def number_words(blocks: Iterable[Fields]) -> tuple[Ranks, list[str]]:
    """Each field's rank, and the distinct words."""
    import pyarrow as pa
    import pyarrow.compute as pc

    table, numbers = WordTable(), GrowingArray(np.int32)
    for fields in blocks:
        numbers.extend(table.numbers(fields.text, fields.starts, fields.ends))
    text, starts, ends = table.words()
    # Every other string of this array is a word, and the rest are the gaps between them.
    borders = np.column_stack([starts, ends]).reshape(-1)
    buffers = [None, pa.py_buffer(borders), pa.py_buffer(text)]
    with_gaps = pa.Array.from_buffers(pa.large_binary(), len(borders) - 1, buffers)
    distinct = with_gaps.take(np.arange(0, len(borders), 2))
    order = pc.sort_indices(distinct).to_numpy()
    ranks, distinct = _ranks(numbers.array(), order), distinct.take(order)
    try:
        words = distinct.cast(pa.large_string()).to_pylist()
    except pa.ArrowInvalid:
        words = [decode(word) for word in distinct.to_pylist()]
    if all(map(str.isascii, words)):
        return ranks, words
    # An accent may be part of its letter in one line, and a character of its own in the next.
    return renumber(ranks, [unicodedata.normalize("NFC", word) for word in words])


def renumber(ranks: Ranks, ids: list[Any]) -> tuple[Ranks, list[Any]]:
    """The ranks and the distinct ids anew, after a rewriting that may have made some ids equal."""
    rank = {each: index for index, each in enumerate(sorted(set(ids)))}
    return np.array([rank[each] for each in ids], np.int32)[ranks], list(rank)


def as_labels(ids: Integers) -> Sequence[int] | None:
    """Sorted, distinct ids in little room, for `Instance.labels`."""
    first, last = int(ids[0]), int(ids[-1])
    if last - first + 1 > len(ids):
        return array("q", ids.tobytes())
    return None if first == 1 else range(first, last + 1)


def _number_sparse(ids: Integers) -> tuple[Ranks, Integers]:
    table, numbers = WordTable(), GrowingArray(np.int32)
    for block in np.array_split(ids, 1 + len(ids) // _IDS_AT_ONCE):
        starts = np.arange(0, block.nbytes, block.itemsize)
        numbers.extend(table.numbers(block.view(np.uint8), starts, starts + block.itemsize))
    text, starts, _ = table.words()
    distinct = text.view(ids.dtype)[starts // ids.itemsize]
    order = distinct.argsort()
    return _ranks(numbers.array(), order), distinct[order]


def _ranks(numbers: NDArray[np.int32], order: NDArray[Any]) -> Ranks:
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    return rank[numbers]
