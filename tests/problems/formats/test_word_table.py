import random

import numpy as np
import pytest

from problems.formats.text.numbering import number_integers
from problems.formats.text.word_table import WordTable


@pytest.mark.parametrize("blocks", [4, 60], ids=["plain", "compiled"])
def test_words_are_numbered_as_a_dict_would(blocks):
    """From so few bytes, many words differ only in their length or in trailing zeros."""
    choose = random.Random(blocks)
    table, expected = WordTable(), {}
    for _ in range(blocks):
        lengths = choose.choices([1, 2, 3, 7, 8, 9, 16, 17, 70], k=choose.randrange(1500))
        words = [bytes(choose.choices(b"\0a\xff", k=length)) for length in lengths]
        ends = np.cumsum(lengths, dtype=np.int64)
        numbers = table.numbers(np.frombuffer(b"".join(words), np.uint8), ends - lengths, ends)
        assert numbers.tolist() == [expected.setdefault(word, len(expected)) for word in words]
    text, starts, ends = table.words()
    assert [text[a:b].tobytes() for a, b in zip(starts, ends, strict=True)] == list(expected)


@pytest.mark.parametrize("count", [2, 500, 200_000])
def test_sparse_ids_are_ranked_as_numpy_would(count):
    choose = np.random.default_rng(count)
    ids = choose.choice(choose.integers(-(10**18), 10**18, count), 2 * count)
    distinct, ranks = np.unique(ids, return_inverse=True)
    found_ranks, found = number_integers(ids)
    assert np.array_equal(found, distinct) and np.array_equal(found_ranks, ranks)
