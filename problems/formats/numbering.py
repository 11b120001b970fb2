"""Numbering from 0 the ids that a file chose freely, in their sorted order."""

import unicodedata
from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.formats.fields import Fields, Integers
from problems.formats.text import decode

Ranks = NDArray[np.int32]

_SMALL_TABLE = 2**20


def number_integers(ids: Integers) -> tuple[Ranks, Integers]:
    """Each id's rank, and the distinct ids. The argument is overwritten."""
    low, high = int(ids.min()), int(ids.max())
    if high - low > max(_SMALL_TABLE, len(ids)):
        ranks, distinct = _number_by_hashing([ids])
        return ranks, distinct.to_numpy()
    ids -= low
    present = np.zeros(high - low + 1, np.bool_)
    present[ids] = True
    return (present.cumsum(dtype=np.int32) - np.int32(1)).take(ids), present.nonzero()[0] + low


def number_words(blocks: Iterable[Fields]) -> tuple[Ranks, list[str]]:
    """Each field's rank, and the distinct words."""
    import pyarrow as pa

    def strings(fields: Fields) -> Any:
        # Every other string of this array is a field, and the rest are the gaps between them.
        borders = np.column_stack([fields.starts, fields.ends]).astype(np.int32).reshape(-1)
        buffers = [None, pa.py_buffer(borders), pa.py_buffer(fields.text)]
        with_gaps = pa.Array.from_buffers(pa.binary(), len(borders) - 1, buffers)
        return with_gaps.take(np.arange(0, len(borders), 2))

    ranks, distinct = _number_by_hashing([strings(fields) for fields in blocks if len(fields)])
    try:
        words = distinct.cast(pa.string()).to_pylist()
    except pa.ArrowInvalid:
        words = [decode(word) for word in distinct.to_pylist()]
    if all(map(str.isascii, words)):
        return ranks, words
    # An accent may be part of its letter in one line, and a character of its own in the next.
    return renumber(ranks, [unicodedata.normalize("NFC", word) for word in words])


def renumber(ranks: Ranks, ids: list[Any]) -> tuple[Ranks, list[Any]]:
    """After the distinct ids were rewritten, which may have made some equal."""
    rank = {each: index for index, each in enumerate(sorted(set(ids)))}
    return np.array([rank[each] for each in ids], np.int32)[ranks], list(rank)


def as_labels(ids: Integers) -> Sequence[int] | None:
    """Sorted, distinct ids in little room, for `Instance.labels`."""
    first, last = int(ids[0]), int(ids[-1])
    if last - first + 1 > len(ids):
        return array("q", ids.tobytes())
    return None if first == 1 else range(first, last + 1)


def _number_by_hashing(parts: list[Any]) -> tuple[Ranks, Any]:
    import pyarrow as pa
    import pyarrow.compute as pc

    encoded = pa.chunked_array(parts).dictionary_encode()
    parts.clear()
    pa.default_memory_pool().release_unused()
    distinct = encoded.chunks[-1].dictionary
    order = pc.sort_indices(distinct).to_numpy()
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    ranks = rank[np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])]
    del encoded
    pa.default_memory_pool().release_unused()
    return ranks, distinct.take(order)
