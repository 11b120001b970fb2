"""Each QUBO format gives its own objective, in its own direction, for every subset."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from problems.data.quadratic_form import QuadraticForm
from problems.formats import read_instances
from problems.qubo import Qubo
from runner import solve, sweep
from runner.content_hash import content_hash
from tests.problems.formats.samples import fault, read, read_all

Q = np.array([[5, -6, 0], [-6, 3, -1.5], [0, -1.5, 1]])
UPPER = np.triu(Q) + np.triu(Q, 1)
HALF = "3 5\n1 1 5\n2 2 3\n3 3 1\n1 2 -6\n2 3 -1.5\n"
TERMS = "0 0 5\n1 1 3\n2 2 1\n0 1 -12\n1 2 -3\n"
SUBSETS = [np.array(bits) for bits in product([False, True], repeat=3)]
NAMED = pd.DataFrame(UPPER, list("abc"), list("abc"))


def check(instance, objective=lambda x: x @ Q @ x, best=min):
    problem = Qubo(instance.data, **instance.parameters)
    values = [objective(subset.astype(int)) for subset in SUBSETS]
    assert list(map(problem.objective, SUBSETS)) == values
    assert list(map(problem.target, values)) == list(map(problem.utility, SUBSETS))
    assert problem.objective(min(SUBSETS, key=problem.utility)) == best(values)
    assert problem.maximise == (best is max)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("biqmac", HALF),
        ("qbsolv", f"c by hand\np qubo 0 3 3 2\nc nodes first\n{TERMS}"),
        ("coo", f"# vartype=BINARY\n{TERMS}"),
        ("coo", TERMS),
        ("qubo_matrix", "3\n5 -6 0\n-6 3 -1.5\n0 -1.5 1\n"),
        ("qubo_matrix", "5,-12,\n,3,-3\n,,1\n"),
        ("qubo_matrix", pd.DataFrame(Q).to_csv(index=False)),
        ("qubo_matrix", pd.DataFrame(Q).to_csv()),
        ("qubo_matrix", NAMED[list("cab")].to_csv(sep=";", decimal=",")),
    ],
)
def test_a_format_is_recognised_and_minimised(tmp_path, format, text):
    instance = read(tmp_path, text, QuadraticForm)
    assert instance.format == format
    check(instance)


@pytest.mark.parametrize("stored", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize("matrix", [Q, UPPER])
def test_matrix_market_as_scipy_writes_it(tmp_path, matrix, stored):
    scipy.io.mmwrite(tmp_path / "q.mtx", stored(matrix))
    check(read_instances(tmp_path / "q.mtx", QuadraticForm)[0])


def test_an_offset_is_part_of_the_objective(tmp_path):
    instance = read(tmp_path, f"# ObjectiveOffset -7.25\n{HALF}", QuadraticForm)
    check(instance, lambda x: x @ Q @ x - 7.25)
    assert Qubo(instance.data, maximise=True).objective(SUBSETS[4]) == 5 - 7.25


def test_a_form_without_an_offset_keeps_its_hash(tmp_path):
    plain = QuadraticForm.from_entries(3, np.argwhere(Q), (10 * Q[Q != 0]).astype(int), 10)
    texts = HALF, f"# ObjectiveOffset 0.0\n{HALF}", f"# ObjectiveOffset 1\n{HALF}"
    hashes = [content_hash(read(tmp_path, text, QuadraticForm).data) for text in texts]
    assert hashes[0] == hashes[1] == content_hash(plain) != hashes[2]


def test_mqlib_is_offered_and_maximised(tmp_path):
    assert "format=mqlib" in read(tmp_path, HALF, QuadraticForm).notes[-1]
    check(read(tmp_path, HALF, QuadraticForm, format="mqlib"), best=max)
    assert solve("qubo", tmp_path / "input.txt", format="mqlib", budget=200).objective == 6


@pytest.mark.parametrize(("text", "format"), [(HALF, "mqlib"), (f"1\n{HALF}", None)])
def test_a_direction_that_is_typed_beats_the_files(tmp_path, text, format):
    (path := tmp_path / "q.txt").write_text(text)
    values = [x @ Q @ x for x in np.array(SUBSETS, int)]
    for typed, best in (("false", min), ("true", max)):
        found = solve("qubo", path, format=format, overrides=f"problem.maximise={typed}")
        assert found.objective == best(values)
    keys = {"format": format, "seeds": 1, "budget": 50, "executor": "local", "report": False}
    rows = sweep(problem="qubo", instances=[path], algorithms="ts", output=tmp_path / "o", **keys)
    assert rows["problem_params"].to_pylist() == ['{"maximise":true}']


def test_or_library_holds_several_to_be_maximised(tmp_path):
    first, second = read_all(tmp_path, f" 2\n{HALF} 3 1 \r\n 1 3 4", QuadraticForm)
    assert (first.name, second.name) == ("input:1", "input:2")
    check(first, best=max)
    check(second, lambda x: 8 * x[0] * x[2], max)


def test_three_lines_from_dimod_are_no_matrix(tmp_path):
    instance = read(tmp_path, "0 0 1.000000\n0 1 -2.500000\n1 2 3.000000", QuadraticForm)
    check(instance, lambda x: x[0] - 2.5 * x[0] * x[1] + 3 * x[1] * x[2])


def test_spins_keep_their_energy_and_their_ids(tmp_path):
    instance = read(tmp_path, "# vartype=SPIN\n2 2 0.5\n2 7 -1\n9 7 3\n", QuadraticForm)

    def energy(bits):
        s = 2 * bits - 1
        return 0.5 * s[0] - s[0] * s[1] + 3 * s[1] * s[2]

    check(instance, energy)
    assert instance.labels == [2, 7, 9]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"# ObjectiveOffset none\n{HALF}", "line 1: expected a number as the offset"),
        (f"# vartype=INTEGER\n{TERMS}", "line 1: the vartype must be BINARY or SPIN"),
        (f"p qubo 0 3 3 3\n{TERMS}", "gives 6 entries, but there are 5"),
        (f"p qubo 0 2 3 2\n{TERMS}", "line 4: variable '2' is out of range"),
        (f"2\n{HALF}", "gives 2 problems, but there are 1"),
        ("3 3\n0 0 1\n0 1 2\n1 1 3\n", "line 2: variable '0' is out of range"),
        ("5,1,2,0\n1,3,0,0\n2,0,7,4\n", "the matrix is not square"),
        ("5,5,3\n4,5,6\n", "must be square, but this one is 2 by 3"),
        ("1 1 2\n1 2 3\n2 2 1\n", "format=coo or format=qubo_matrix"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "'real' or 'integer'"),
        ("%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n", "gives 4 entries"),
    ],
)
def test_refusals_name_their_cause(tmp_path, text, cause):
    assert cause in fault(tmp_path, text, QuadraticForm)
