"""Every format gives back what was written, and answers damage with an InputError only."""

import gzip
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.errors import InputError
from problems.formats import Source
from tests.problems.formats import samples
from tests.problems.formats.samples import clauses_of, edges_of, items_of, read, read_all

quick = settings(
    max_examples=20,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def metis(n, edges):
    lists = [[u + v - w for u, v in edges if w in (u, v)] for w in range(1, n + 1)]
    return lines([(n, len(edges)), *lists])


GRAPH_WRITERS = {
    "dimacs": lambda n, e: lines([("p edge", n, len(e)), *(("e", *pair) for pair in e)]),
    "dimacs_binary": samples.dimacs_binary,
    "pace": lambda n, e: lines([("p td", n, len(e)), *e]),
    "metis": metis,
    "matrix_market": lambda n, e: lines([["%%MatrixMarket matrix coordinate"], (n, n, len(e)), *e]),
    "edge_list": lambda n, e: lines([*e, *((v, v) for v in range(1, n + 1))]),
    "counted_edge_list": lambda n, e: lines([(n, len(e)), *e]),
}


@st.composite
def graphs(draw):
    n = draw(st.integers(2, 20))
    pairs = [(u, v) for v in range(1, n + 1) for u in range(1, v)]
    return n, draw(st.lists(st.sampled_from(pairs), min_size=1, unique=True))


@pytest.mark.parametrize("format", GRAPH_WRITERS)
@quick
@given(graph=graphs())
def test_a_graph_comes_back_and_is_never_guessed_wrong(tmp_path, format, graph):
    n, edges = graph
    content = GRAPH_WRITERS[format](n, edges)
    try:
        instance = read(tmp_path, content)
    except InputError as error:
        assert f"format={format}" in str(error)
        instance = read(tmp_path, content, format=format)
    assert (instance.data.n, edges_of(instance)) == (n, set(edges))


@quick
@given(
    clauses=st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=4), max_size=8),
    gap=st.sampled_from([" ", "\t", "\n", " \r\n", "\nc 1 0\n"]),
)
def test_a_formula_comes_back(tmp_path, clauses, gap):
    body = gap.join(str(number) for clause in clauses for number in [*clause, 0])
    assert clauses_of(read(tmp_path, f"p cnf 9 {len(clauses)}\n{body}", Formula).data) == clauses


@pytest.mark.parametrize("format", ["knapsack_dat", "mknap1", "mknap2"])
@quick
@given(n=st.integers(2, 5), m=st.integers(1, 4), seed=st.integers(0, 999))
def test_items_come_back(tmp_path, format, n, m, seed):
    profits, *weights = np.random.default_rng(seed).integers(0, 999, (m + 1, n)).tolist()
    capacities = [sum(row) // 2 for row in weights]
    rows = {
        "knapsack_dat": [(n, m, 0), profits, *weights, capacities],
        "mknap1": [[1], (n, m, 0), profits, *weights, capacities],
        "mknap2": [(m, n), profits, capacities, *weights, [0]],
    }
    items = read(tmp_path, lines(rows[format]), Items).data
    assert items_of(items) == {"profits": profits, "weights": weights, "capacities": capacities}


@quick
@given(st.lists(st.integers(-(10**19), 10**19).map(str) | st.text("019+-/:.é", min_size=1)))
def test_integers_parse_as_python_does(tmp_path, words):
    (tmp_path / "a").write_text(" ".join(["0", *words]), encoding="utf-8")
    (fields,) = Source(tmp_path / "a").blocks()
    values, valid = fields[1:].try_integers()
    assert valid.tolist() == [bool(re.fullmatch(r"[+-]?\d{1,18}", word)) for word in words]
    assert values[valid].tolist() == [int(w) for w, ok in zip(words, valid, strict=True) if ok]


ORIGINALS = {format: (kind, text.encode()) for format, (kind, text) in samples.TEXTS.items()} | {
    "dimacs_binary": (Graph, samples.dimacs_binary(9, samples.EDGES)),
    "edge_list as csv": (Graph, b'source,target,w\n"a b",c,1.5\nc,d,2\n'),
    "pace as gzip": (Graph, gzip.compress(samples.TEXTS["pace"][1].encode(), mtime=0)),
}
SPLINTERS = [*b'0 1 - . 1e999 " , ; % # c p e { +'.split(), b"9" * 30, b" ", b"\n", b"\r", b""]
splices = st.tuples(
    st.integers(0, 99), st.sampled_from([0, 1, 2, 7, 99]), st.sampled_from(SPLINTERS) | st.binary()
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("original", ORIGINALS)
@settings(quick, max_examples=40)
@given(edits=st.lists(splices, min_size=1, max_size=3))
def test_damage_gives_a_sound_instance_or_an_input_error(tmp_path, original, edits):
    data_type, content = ORIGINALS[original]
    for place, removed, inserted in edits:
        place %= len(content) + 1
        content = content[:place] + inserted + content[place + removed :]
    for format in (None, original.split()[0]):
        with suppress(InputError):
            for instance in read_all(tmp_path, content, data_type, format=format):
                assert_sound(instance.data)


def assert_sound(data):
    assert data.n > 0
    if isinstance(data, Graph):
        assert (data.neighbours < data.n).all() and data.starts[-1] == len(data.neighbours)
    elif isinstance(data, Formula):
        assert (np.abs(data.literals) <= data.n).all() and data.literals.all()
    else:
        assert data.weights.shape == (len(data.capacities), data.n) and data.weights.min() >= 0
