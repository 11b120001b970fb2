"""What pandas, spreadsheets and Python programs hand over, and the cures that refusals print."""

import random

import networkx as nx
import pandas as pd
import pytest

from problems.data.from_python.instances import instance_from
from problems.data.graph import Graph
from problems.data.items import Items
from problems.data.read_options import ReadOptions
from problems.data.set_system import SetSystem
from problems.data.table import Table
from problems.errors import InputError
from tests.problems.formats.samples import edges_of, fault, read

WHEEL = sorted((u + 1, v + 1) for u, v in map(sorted, nx.wheel_graph(7).edges))
WEIGHTED = [(*edge, 1 + row % 4) for row, edge in enumerate(WHEEL)]
NAMED = {("ann", "bo"), ("bo", "cy"), ("ann", "cy"), ("cy", "di")}


def lines(rows, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


def cured(folder, text, cure, *kind):
    assert cure in fault(folder, text, *kind)
    option, value = cure.split("=")
    if option == "format":
        return read(folder, text, *kind, format=value)
    with ReadOptions.of(**{option: value}).applied():
        return read(folder, text, *kind)


def test_the_printed_cure_gives_the_graph(tmp_path):
    text = lines(((u, 1, v) for u, v in WHEEL), " ")
    assert edges_of(cured(tmp_path, text, "format=sif", Graph, "a.sif")) == set(WHEEL)


@pytest.mark.parametrize("options", [{}, {"sep": "\t"}, {"quoting": 1}, {"index": True}])
@pytest.mark.parametrize(
    "rows",
    [
        WHEEL,
        WEIGHTED,
        [(*edge, 7) for edge in WEIGHTED],
        [(0, 2, 0.5), (1, 2, 1.0), (0, 3, 0.1), (1, 3, 2.0)],
        [(0, 2, "red"), (1, 2, "blue")],
        [(0, 2, 4), (0, 1, 5), (1, 2, 4), (2, 3, 4)],
        [(10, 20), (20, 30), (30, 40)],
    ],
)
def test_pandas_titles_are_no_edge(tmp_path, rows, options):
    text = pd.DataFrame(rows).to_csv(**{"index": False} | options)
    instance = read(tmp_path, text, name="a.csv")
    assert edges_of(instance) == {row[:2] for row in rows}
    assert "header row was skipped" in instance.notes[0]


def test_an_edge_that_is_taken_for_pandas_titles_can_be_had_back(tmp_path):
    edges = [(0, 1), (10, 20), (20, 30)]
    assert "give header=false" in read(tmp_path, lines(edges, ",")).notes[-1]
    with ReadOptions.of(header="false").applied():
        assert edges_of(read(tmp_path, lines(edges, ","))) == set(edges)


@pytest.mark.parametrize(
    ("edges", "mark"),
    [
        ([(0, 1), (0, 2), (1, 2)], ","),
        ([(0, 1), (2, 3), (4, 5)], ","),
        ([(v, v + 1) for v in range(20)], ","),
        ([(0, 1), *WHEEL], " "),
    ],
)
def test_an_edge_like_pandas_titles_is_kept_with_a_note(tmp_path, edges, mark):
    instance = read(tmp_path, lines(edges, mark))
    assert edges_of(instance) == set(edges) and "header=true" in instance.notes[0]


def test_an_item_like_pandas_titles_is_kept_with_a_note(tmp_path):
    with ReadOptions.of(columns="2,1", capacity=9).applied():
        instance = read(tmp_path, "0,1\n4,3\n6,5\n", Items, "a.csv")
    assert instance.data.n == 3 and "header=true" in instance.notes[0]


@pytest.mark.parametrize("format", [None, "edge_list"])
@pytest.mark.parametrize(
    ("text", "edges", "cure"),
    [
        ("user,item,n\n1,7,1\n2,7,2\n3,8,3\n", {(1, 7), (2, 7), (3, 8)}, "columns="),
        ("1 tea 5\n1 jam 4\n2 tea 5\n", {("1", "tea"), ("1", "jam"), ("2", "tea")}, "columns="),
        ("# weight is last\n1 2 7\n1 3 7\n", {(1, 2), (1, 3)}, "header="),
        ("ann,bo\ncy,di\ndi,ed\n", {("ann", "bo"), ("cy", "di"), ("di", "ed")}, "header="),
    ],
)
def test_in_doubt_the_first_two_columns_and_the_first_line_count(
    tmp_path, text, edges, cure, format
):
    instance = read(tmp_path, text, format=format)
    assert set(map(frozenset, edges_of(instance))) == set(map(frozenset, edges))
    assert cure in " ".join(instance.notes)


@pytest.mark.parametrize("titles", ["a,b,c", "A,B,C", "i,j,k", "x1,x2,x3", "col_a,col_b,col_c"])
def test_titles_in_a_series_do_not_make_row_numbers_an_end(tmp_path, titles):
    edges = [(100 + k % 9, 100 + (k % 9 + 1 + k // 9) % 9) for k in range(25)]
    text = "".join(f"{row},{tail},{head}\n" for row, (tail, head) in enumerate(edges))
    instance = read(tmp_path, f"{titles}\n{text}")
    assert set(map(frozenset, edges_of(instance))) == set(map(frozenset, edges))
    assert "columns=" in " ".join(instance.notes)


@pytest.mark.parametrize("format", [None, "edge_list"])
def test_an_id_that_recurs_leaves_no_doubt_that_the_rows_are_edges(tmp_path, format):
    instance = read(tmp_path, "id,label\n1,2\n1,3\n", format=format)
    assert edges_of(instance) == {(1, 2), (1, 3)}
    assert instance.notes == ("The header row was skipped: the edges start in line 2.",)


def test_row_ids_show_only_beyond_the_first_lines(tmp_path):
    edges = sorted(nx.gnm_random_graph(900, 3000, seed=1).edges)
    instance = read(tmp_path, lines((5000 + 3 * row, *edge) for row, edge in enumerate(edges)))
    assert edges_of(instance) == set(edges) and "columns=[1,2]" in instance.notes[0]


@pytest.mark.parametrize("n", [30, 300])
def test_a_weighted_tree_is_not_taken_for_numbered_rows(tmp_path, n):
    draws = random.Random(n)
    edges = {(draws.randrange(child), child) for child in range(1, n)}
    text = lines(sorted((child, parent, draws.randint(1, 4)) for parent, child in edges))
    assert edges_of(read(tmp_path, text)) == edges


@pytest.mark.parametrize(
    "text",
    [
        '"V1" "V2"\n' + lines(sorted(NAMED), " "),
        "Link,,Cost\nfrom,to,n\n" + lines((*edge, 2) for edge in sorted(NAMED)),
        lines((row, *edge) for row, edge in enumerate(sorted(NAMED))),
        "Von;Nach\n" + lines(sorted(NAMED), ";"),
        "from,to\r\nann,bo\r\nbo,cy\r\nfrom,to\r\nann,cy\r\ncy,di\r\n",
        "from,to,n\n" + lines((*edge, 2) for edge in sorted(NAMED)) + "Total,all,8\n",
    ],
)
def test_titles_and_totals_are_no_vertices(tmp_path, text):
    assert edges_of(read(tmp_path, text)) == NAMED


def test_neighbours_may_have_blanks_in_their_names(tmp_path):
    instance = read(tmp_path, "a x;b x;c x\nb x\nc x\n", name="a.adjlist")
    assert edges_of(instance) == {("a x", "b x"), ("a x", "c x")}


def test_cytoscapes_edge_table_is_offered_no_columns(tmp_path):
    text = "SUID,name,selected\n8,a (pp) b,false\n9,b (pp) c,false\n"
    assert "Export the network as SIF" in fault(tmp_path, text)


def test_turkish_is_not_read_as_icelandic(tmp_path):
    for encoding, names in (("cp1254", ["Muğla", "Uşak"]), ("cp1252", ["Þór", "Ægir"])):
        content = lines([("from", "to"), names]).encode(encoding)
        try:
            instance = read(tmp_path, content)
        except InputError:
            instance = cured(tmp_path, content, f"encoding={encoding}")
        assert set(instance.labels) == set(names)


def test_no_encoding_is_offered_that_would_be_refused(tmp_path):
    assert "cp1252" not in fault(tmp_path, "from,to\n神戸,広島\n福岡,千葉\n".encode("cp932"))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("item,value,weight\na,3,4\nb,5,6\nc,7,2\n,15,12\n", {"capacity": 9}),
        ("item,value,weight\na,3,4\nb,5,6\nc,7,2\nYhteensä,15,12\n", {"capacity": 9}),
        ("item,value,weight\na,3,4\nb,5,6\nc,7,2\nLimit,,9\n", {}),
        ("item,npv,cost,,Budget,9\na,3,4,,,\nb,5,6,,,\nc,7,2,,,\n", {}),
        ("Item,a,b,c\nValue,3,5,7\nWeight,4,6,2\nCapacity,9\n", {}),
        ("What,Figures,\nitem,value,weight\na,3,4\nb,5,6\nc,7,2\n", {"capacity": 9}),
        ("3,9\n4,3\n6,5\n2,7\n", {"columns": [2, 1]}),
    ],
)
def test_knapsack_layouts(tmp_path, text, options):
    with ReadOptions.of(**options).applied():
        items = read(tmp_path, text, Items, "a.csv").data
    found = items.profits.tolist(), items.weights.tolist(), items.capacities.tolist()
    assert found == ([3, 5, 7], [[4, 6, 2]], [9])


def test_counts_do_not_become_an_item(tmp_path):
    with ReadOptions.of(columns=[2, 1], capacity=9).applied():
        assert "give no capacity=" in fault(tmp_path, "3 9\n4 3\n6 5\n2 7\n", Items)


@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("zone,A,B\n1,1,0\n2,1,1\n3,0,1\n4,1,0\n", [1, 1]),
        (",A,B\np,x,\nq,x,x\nr,,x\ns,x,\n", [1, 1]),
        (",A,B\np,1,0\nq,1,1\nr,0,1\ns,1,0\nTotal,3,2\n", [1, 1]),
        (",A,B\np,1,0\nq,1,1\nr,0,1\ns,1,0\ncost,3,2\n", [3, 2]),
    ],
)
def test_cover_layouts(tmp_path, text, costs):
    sets = read(tmp_path, text, SetSystem).data
    assert (sets.rows.tolist(), sets.costs.tolist()) == ([0, 1, 3, 1, 2], costs)


def test_a_file_that_passes_for_another_problems_also_shows_its_own_fault(tmp_path):
    assert "the header gives 9 items" in fault(tmp_path, "9 2\n3 4\n5 6\n", Items)


@pytest.mark.parametrize(
    "value",
    [
        {"source": [u for u, _ in WHEEL], "target": [v for _, v in WHEEL]},
        {"p": [u for u, _ in WHEEL], "q": [v for _, v in WHEEL]},
        [{"source": u, "target": v} for u, v in WHEEL],
        pd.DataFrame(WEIGHTED),
        pd.DataFrame(WEIGHTED, columns=["X0", "X1", "X2"]),
    ],
)
def test_columns_and_records_are_tables_of_edges(value):
    assert edges_of(instance_from(value, Graph, None)) == set(WHEEL)


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.wheel_graph(6)])
def test_lists_of_neighbours_are_no_weighted_edges(graph):
    instance = instance_from([list(graph[v]) for v in graph], Graph, None)
    assert edges_of(instance) == {tuple(sorted(edge)) for edge in graph.edges}


@pytest.mark.parametrize("named", [dict, pd.Series])
def test_named_profits_and_weights_match_by_name(named):
    given = {"profits": named({"a": 3, "b": 5}), "weights": named({"b": 6, "a": 4})}
    with ReadOptions.of(capacity=9).applied():
        instance = instance_from(given, Items, None)
    assert (instance.labels, instance.data.weights.tolist()) == (["a", "b"], [[4, 6]])
    assert instance.data.capacities.tolist() == [9]


def test_a_dict_of_x_and_y_is_a_pair():
    table = instance_from({"X": [[1, 2], [3, 4]], "y": [7, 8]}, Table, None)
    assert table.data.find(table.data.label).values.tolist() == [7, 8]
