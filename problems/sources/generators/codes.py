"""The DIMACS graphs of coding theory: binary words, joined when they differ in enough bits."""

import math
import re
from itertools import combinations

import numpy as np

from problems.data.graph import Graph
from problems.sources.generators.draws import require

_MOST_WORDS = 2**13
_NAME = re.compile(r"hamming(\d{1,4})-(\d{1,4})|johnson(\d{1,4})-(\d{1,4})-(\d{1,4})")


def is_code_graph(name: str) -> bool:
    return _NAME.fullmatch(name.lower()) is not None


def code_graph(name: str) -> Graph:
    """`hammingN-D` or `johnsonN-W-D`."""
    numbers = map(int, re.findall(r"\d+", name))
    return hamming(*numbers) if name.lower().startswith("hamming") else johnson(*numbers)


def hamming(bits: int, distance: int) -> Graph:
    require("N", bits, 1, _MOST_WORDS.bit_length() - 1)
    return _distance_graph(list(range(2**bits)), distance)


def johnson(bits: int, weight: int, distance: int) -> Graph:
    require("N", bits, 1, 64)
    require("W", weight, 0, bits)
    require("the number of vertices", math.comb(bits, weight), 1, _MOST_WORDS)
    words = (sum(1 << bit for bit in ones) for ones in combinations(range(bits), weight))
    return _distance_graph(sorted(words), distance)


def _distance_graph(words: list[int], distance: int) -> Graph:
    require("D", distance, 1, 64)
    packed = np.array(words, np.uint64)
    far = (np.bitwise_count(packed ^ word) >= distance for word in packed)
    lists = [row.nonzero()[0].astype(np.uint32) for row in far]
    return Graph(np.cumsum([0, *map(len, lists)], dtype=np.int64), np.concatenate(lists))
