import subprocess
import sys

import numpy as np
import pytest

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.errors import InputError
from runner.content_hash import content_hash


def test_different_data_differs():
    graph = Graph.from_edges(3, [(0, 1)])
    values = [
        *(None, 1, True, 1.0, "1", b"1", [1], {1}, {1: 1}, [[1], 2], [[1, 2]], ["ab", ""]),
        *(["a", "b"], np.zeros((2, 3)), np.zeros((3, 2)), np.zeros((2, 3), np.int64)),
        *(np.array(["a"]), np.array(["b"]), np.zeros(0)),
        *(graph, graph.complement(), Graph.from_edges(4, [(0, 1)])),
    ]
    assert len({content_hash(value) for value in values}) == len(values)


def test_layout_and_caches_do_not_count():
    array = np.arange(6).reshape(2, 3)
    twins = [array, np.asfortranarray(array), array.astype(">i8")]
    assert len({content_hash(twin) for twin in twins}) == 1
    formula = Formula.from_clauses(2, [[1, -2]])
    before = content_hash(formula)
    formula.unsatisfied(np.zeros(2, np.bool_))
    assert content_hash(formula) == before


def test_it_is_the_same_in_another_process():
    data = "{'names': {'a', 'b', 'c', 'd'}, 'x': (1.5, None)}"
    code = f"from runner.content_hash import content_hash; print(content_hash({data}))"
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.strip() == content_hash({"names": {"d", "c", "b", "a"}, "x": (1.5, None)})


def test_data_without_a_stable_form_is_refused():
    with pytest.raises(InputError, match="hold a function"):
        content_hash([lambda: 0])
