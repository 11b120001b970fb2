import numpy as np
import pytest

from problems.data.facilities import NO_SERVICE, Facilities
from problems.errors import InputError
from problems.formats import read_instances

PMED = "4 4 2\n1 2 1\n2 3 0.2\n3 1 9\n2 1 3.1\n"
CAP = "2 3\ncapacity 7.5\n10 8.\n5\n1 2\n6\n3 4\n7 5\n6\n"
SIMPLE = "FILE: tiny\n2 3 0\n1 7.5 1 3 5\n2 8 2 4 6\n"


@pytest.fixture
def read(tmp_path):
    def reading(text, format=None):
        (path := tmp_path / "given.txt").write_text(text)
        return read_instances(path, Facilities, format)[0]

    return reading


def test_pmed_gives_shortest_paths_by_the_last_length_of_an_edge(read):
    instance, never = read(PMED), NO_SERVICE
    assert (instance.format, instance.constraints, instance.data.scale) == ("pmed", {"size": 2}, 10)
    expected = [[0, 31, 33, never], [31, 0, 2, never], [33, 2, 0, never], [never] * 3 + [0]]
    assert instance.data.costs.tolist() == expected


@pytest.mark.parametrize(
    ("text", "format"), [(CAP, "cap"), (SIMPLE, "ufllib"), (SIMPLE.partition("\n")[2], "ufllib")]
)
def test_both_layouts_of_opening_costs_give_the_same_data(read, text, format):
    instance = read(text)
    assert instance.format == format
    assert (instance.data.costs / instance.data.scale).tolist() == [[1, 2], [3, 4], [5, 6]]
    assert (instance.data.opening / instance.data.scale).tolist() == [7.5, 8]
    assert any("capacities were ignored" in note for note in instance.notes) == (format == "cap")


def test_a_table_of_points_has_its_columns_told_by_their_titles(read):
    instance = read("town,Longitude,Latitude,demand,area\nA,10,50,3,1\nB,11,51,4,2\nC,9,48,5,7\n")
    distances = instance.data.costs
    assert (instance.labels, distances.sites.metric) == (["A", "B", "C"], "haversine")
    assert distances.sites.coordinates[0].tolist() == [50, 10]
    assert distances.demands.tolist() == [3, 4, 5]


def test_a_matrix_of_costs_has_named_sites(read):
    instance = read(",a,b\np,1,2\nq,3,4\nr,5,6\nopening,7,8\n", "costs")
    assert instance.labels == ["a", "b"]
    assert np.array_equal(instance.data.costs, [[1, 2], [3, 4], [5, 6]])
    assert instance.data.opening.tolist() == [7, 8]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PMED.replace("3 1 9", "3 5 9"), "line 4: a vertex must be"),
        (PMED.replace("3 1 9", "3 1 -9"), "line 4: a length must not"),
        (PMED.replace("4 4 2", "4 5 2"), "line 1: the header gives 5 edges, but there are 4"),
        (PMED.replace("4 4 2", "4 4 5"), "line 1: .* medians are over the limit"),
        (PMED.replace("4 4 2", "9999999 4 2"), "line 1: .* vertices are over the limit"),
        (CAP + "1\n", "line 10: numbers are left over"),
        (CAP.replace("2 3", "999999 999999"), "line 1: .* clients are over the limit"),
        (CAP.replace("3 4", "3 x"), "line 7: expected a number"),
        (SIMPLE.replace("2 8", "3 8"), "line 4: expected the next site's number"),
        ("0,1,5\n1,0,2\n5,2,0\n", "format=costs or format=points"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_cost_of_inf_bars_a_site_and_a_blank_is_refused(read):
    data = read(",a,b\np,1,inf\nq,Inf,4\nr,5,6\n", "costs").data
    assert (data.costs == data.no_service).tolist() == [[0, 1], [1, 0], [0, 0]]
    with pytest.raises(InputError, match="line 2"):
        read(",a,b\np,1,\nq,3,4\nr,5,6\n", "costs")
