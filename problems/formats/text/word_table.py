"""A hash table that numbers byte strings in order of first appearance.

With a million different words, every look-up misses the processor's caches. General-purpose tables
wait for each miss in turn, and take longer than all the rest of reading a file.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.formats.text.fields import Integers
from problems.kernels.compiled import compiled, is_compilable, rarely
from problems.kernels.native.arguments import shape_of
from problems.kernels.native.machine_code import machine_code
from problems.kernels.words import high_product, item_at, low_product, word_at, wrapped

_CHUNK = 8
_LENGTH_BITS = 32
_LENGTH_MASK = (1 << _LENGTH_BITS) - 1
_FIRST_BYTES = np.array([wrapped(256**count - 1) for count in range(_CHUNK + 1)])
_MIXER = wrapped(0x9E3779B97F4A7C15)
_OVERLAPPED = 64
_MOST_UNCOMPILED_WORDS = 20_000
"""Plain Python takes about a second for these, which is less than compiling does."""

Numbers = NDArray[np.uint32]


@compiled
class _Words(NamedTuple):
    text: NDArray[np.uint8]
    """Padded, so that a word's last chunk can be read whole."""
    starts: Integers
    lengths: Integers

    def chunk(self, word: int, index: int) -> int:
        start = item_at(self.starts, word) + index * _CHUNK
        whole = word_at(self.text, start)
        kept = min(item_at(self.lengths, word) - index * _CHUNK, _CHUNK)
        return whole & item_at(_FIRST_BYTES, kept)

    def has_chunk(self, word: int, index: int) -> bool:
        return index * _CHUNK < item_at(self.lengths, word)

    def hash(self, word: int) -> int:
        mixed, index = item_at(self.lengths, word), 0
        while self.has_chunk(word, index):
            mixed ^= self.chunk(word, index)
            mixed, index = low_product(mixed, _MIXER) ^ high_product(mixed, _MIXER), index + 1
        return low_product(mixed, _MIXER)


@compiled
class _Table(NamedTuple):
    slots: NDArray[np.uint32]
    """Where an entry starts, or 0 for none. The length is a power of two."""
    entries: Integers
    """Each is a word's number above its length, and then its bytes in chunks."""
    entry_starts: NDArray[np.uint32]
    """By number, and then where the next entry will go."""

    def home(self, words: _Words, word: int) -> int:
        return high_product(words.hash(word), len(self.slots))

    def number(self, words: _Words, word: int, slot: int, count: int) -> int:
        """A word that is new gets the number `count`."""
        while True:
            entry = item_at(self.slots, slot)
            if rarely(entry == 0):
                self.slots[slot] = self._append(words, word, count)
                return count
            if self._holds(entry, words, word):
                return item_at(self.entries, entry) >> _LENGTH_BITS
            slot = (slot + 1) & (len(self.slots) - 1)

    def _holds(self, entry: int, words: _Words, word: int) -> bool:
        same, index = item_at(self.entries, entry) & _LENGTH_MASK == item_at(words.lengths, word), 0
        while same and words.has_chunk(word, index):
            same = item_at(self.entries, entry + 1 + index) == words.chunk(word, index)
            index += 1
        return same

    def _append(self, words: _Words, word: int, number: int) -> int:
        entry, index = item_at(self.entry_starts, number), 0
        self.entries[entry] = number << _LENGTH_BITS | item_at(words.lengths, word)
        while words.has_chunk(word, index):
            self.entries[entry + 1 + index] = words.chunk(word, index)
            index += 1
        self.entry_starts[number + 1] = entry + 1 + index
        return entry


@compiled
def _number_all(table: _Table, words: _Words, numbers: Numbers, count: int) -> tuple[int, int]:
    """Returns the table's new count, and a value that keeps the compiler from dropping loads."""
    fetched = 0
    for first in range(0, len(numbers), _OVERLAPPED):
        batch = range(first, min(first + _OVERLAPPED, len(numbers)))
        for word in batch:
            numbers[word] = table.home(words, word)
        # These loads wait for no branch, so their misses overlap.
        for word in batch:
            fetched ^= item_at(table.entries, item_at(table.slots, item_at(numbers, word)))
        for word in batch:
            number = numbers[word] = table.number(words, word, item_at(numbers, word), count)
            count += number == count
    return count, fetched


class WordTable:
    def __init__(self) -> None:
        self._count = self._words_seen = 0
        self._table = _empty_table(0, 0)

    def numbers(self, text: NDArray[np.uint8], starts: Integers, ends: Integers) -> Numbers:
        """The number of each `text[start:end]`."""
        self._words_seen += len(starts)
        most_words = self._count + len(starts)
        most_chunks = int(self._table.entry_starts[self._count])
        most_chunks += int((ends - starts).sum()) // _CHUNK + 2 * len(starts)
        if most_words >= len(self._table.entry_starts) or most_chunks > len(self._table.entries):
            held = self.words()
            self._table, self._count = _empty_table(2 * most_words, 2 * most_chunks), 0
            self._add(*held)
        return self._add(text, starts, ends)

    def words(self) -> tuple[NDArray[np.uint8], Integers, Integers]:
        """A text, and where in it the words start and end, by number. Each starts a chunk."""
        _, entries, entry_starts = self._table
        places = entry_starts[: self._count].astype(np.int64)
        starts = (places + 1) * _CHUNK
        text = entries[: entry_starts[self._count]].view(np.uint8)
        return text, starts, starts + (entries[places] & _LENGTH_MASK)

    def _add(self, text: NDArray[np.uint8], starts: Integers, ends: Integers) -> Numbers:
        padded = np.concatenate([text, np.zeros(_CHUNK, np.uint8)])
        numbers = np.empty(len(starts), np.uint32)
        words = _Words(padded, np.ascontiguousarray(starts), ends - starts)
        arguments = self._table, words, numbers, self._count
        number_all: Callable[..., tuple[int, int]] = _number_all
        if self._words_seen > _MOST_UNCOMPILED_WORDS and is_compilable(arguments):
            number_all = machine_code(_number_all, shape_of(arguments)).function(arguments)
        self._count, _ = number_all(*arguments)
        return numbers


def _empty_table(words: int, chunks: int) -> _Table:
    entry_starts = np.zeros(words + 1, np.uint32)
    entry_starts[0] = 1
    slots = np.zeros(2 << words.bit_length(), np.uint32)
    return _Table(slots, np.zeros(chunks + 1, np.int64), entry_starts)
