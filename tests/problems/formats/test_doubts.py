"""Layouts that are told apart, doubts and the options that settle them, and the limits."""

import io
import re
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io

from problems.data.graph import Graph
from problems.data.items import Items
from problems.data.read_options import ReadOptions
from problems.data.set_system import SetSystem
from problems.data.table import Table
from problems.data.weighted_formula import WeightedFormula
from problems.data.weighted_graph import WeightedGraph
from problems.errors import InputError
from problems.feature_selection import FeatureSelection
from problems.max_sat import MaxSat
from problems.set_cover import SetCover
from problems.set_partition import SetPartition
from runner.content_hash import content_hash
from tests.problems.formats.samples import edges_of, fault, read

TRIANGLE = {(4, 5), (4, 6), (5, 6)}
GRAPHML = '<graphml><graph><node id="a"/><node id="b"/>{}</graph></graphml>'


def read_with(folder, content, data_type=Graph, name="a.txt", format=None, **options):
    with ReadOptions.of(**options).applied():
        return read(folder, content, data_type, name, format)


@pytest.mark.parametrize(
    "text",
    [
        "from,,to\n4,,5\n5,,6\n4,,6\nTotal,,3\n",
        "4,,5\n5,,6\n4,,6\n",
        'from,to,note\n4,5,"x\r\n7,8"\n5,6,\n4,6,y\n',
        '"V1" "V2"\n"3" 4 5\n"7" 5 6\n"8" 4 6\n',
        "from\tto\tweight\n1\t4\t5\t0.5\n2\t5\t6\t2\n3\t4\t6\t2\n",
        "# id u v\n7 4 5\n8 5 6\n9 4 6\n",
        "% weight from to\n7 4 5\n7 5 6\n9 4 6\n",
        "\tid\tfrom\tto\n0\t1\t4\t5\n1\t2\t5\t6\n2\t3\t4\t6\n",
        ",0,1\n0,4,5\n1,5,6\n2,4,6\n",
        "0,1\n4,5\n5,6\n4,6\n",
        "index,0,1\n0,4,5\n1,5,6\n2,4,6\n",
        "0,4,5\n1,5,6\n2,4,6\n",
        "(4, 5)\n(5, 6)\n(4, 6)\n",
        "# weight;from;to\n0,1;4;5\n0,2;5;6\n1,5;4;6\n",
        "id,gene1,gene2\n1,4e0,5\n2,5e0,6\n3,4e0,6\n",
        "4: 5, 6\n5: 6\n",
        "4;5;6\n5;4;6\n6;4;5\n",
        "4\tpp\t5\t6\n5\tpd\t6\n",
        ";4;5;6\n4;1;1;1\n5;1;1;1\n6;1;1;1\n",
        "*Vertices 6\n*Arcs\n4 5 c Blue\n*Edgeslist\n6 4 5\n",
    ],
)
def test_the_ends_are_found(tmp_path, text):
    instance = read(tmp_path, text)
    assert edges_of(instance) == TRIANGLE
    assert instance.data.loops is None


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("id,left,right\n1,4,5\n2,5,6\n3,4,6\n", "columns=[left,right]"),
        ("link,alpha,beta\n101,4,5\n102,5,6\n103,4,6\n", "columns=[alpha,beta]"),
        ("0,4,5\n1,5,6\n2,4,6\n", "columns=[2,3]"),
        ("0,1,4,5\n1,2,5,6\n2,3,4,6\n", "columns=[3,4]"),
        ("from to\n3 4 5\n7 5 6\n9 4 6\n", "columns=[2,3]"),
        ("4 binds 5\n5 binds 6\n4 cuts 6\n", "columns=[1,3]"),
        ("# strength left right\n7 4 5\n8 5 6\n7 4 6\n", "header=true"),
        ("4,5,6\n5,6\n6,4\n", "format=adjacency_list"),
    ],
)
def test_a_doubt_names_the_option_that_gives_the_right_graph(tmp_path, text, cure):
    assert cure in " ".join(read(tmp_path, text).notes)
    assert edges_of(read_with(tmp_path, text, **dict([cure.split("=")]))) == TRIANGLE


def test_the_option_that_a_doubt_names_keeps_the_weights(tmp_path):
    text = "0,4,5,7\n1,5,6,8\n2,4,6,9\n"
    assert "'columns=[2,3,4]' for ends in 2, 3" in read(tmp_path, text, WeightedGraph).notes[0]
    graph = read_with(tmp_path, text, WeightedGraph, columns="[2,3,4]").data
    assert set(graph.edge_weights) == {7, 8, 9}


def test_the_layout_accounts_for_every_column(tmp_path):
    assert read(tmp_path, "id,to,from,when\n1,a,b,3\n2,b,c,4\n").understood == (
        "Read input as a graph of 3 vertices and 2 edges "
        "(edge_list; ends in columns 'to', 'from'; left out 'id', 'when')."
    )


def test_only_a_matrix_with_a_partial_diagonal_has_loops(tmp_path):
    head = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 "
    assert read(tmp_path, head + "2\n1 1\n2 1\n").data.loops.tolist() == [0]
    assert read(tmp_path, head + "3\n1 1\n2 1\n2 2\n").data.loops is None


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "длина ширина класс"),
        ("cp1253", "μήκος πλάτος τάξη"),
        ("cp1250", "długość szerokość łódź"),
        ("cp1252", "größe café año"),
        ("koi8_r", "длина ширина класс"),
        ("cp932", "長さ 幅 種類"),
    ],
)
def test_names_come_back_or_their_encoding_is_offered(tmp_path, encoding, names):
    content = f"{names}\n1 5 a\n2 3 b\n".replace(" ", ",").encode(encoding)
    try:
        table = read(tmp_path, content, Table, format="csv").data
    except InputError as error:
        assert f"encoding={encoding} for" in str(error) and encoding != "cp1251"
        table = read_with(tmp_path, content, Table, format="csv", encoding=encoding).data
    assert [column.name for column in table.columns] == names.split()


def workbook(part, change):
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append([1, 2])
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if part in name else old.read(name))
    return changed.getvalue()


@pytest.mark.parametrize(
    ("content", "data_type", "cause"),
    [
        (b"ann,bo\nbo,cy\nann\xff,cy\n", Graph, "line 3: .* only by a byte"),
        (b"Zo\xc3\xab,bo\nZo\xc3\xab\xa0,cy\n", Graph, "line 2: a byte here is not UTF-8"),
        (",a,b,c\na,0,2,3\nb,2,0,x\nc,3,1,0\n", Graph, "looks like a matrix"),
        ("[(1, 2), (2, 3)]\n", Graph, "only part of a name"),
        ("# a\nb 1\nc 2\n# b\nc 1\n", Graph, "LGL"),
        ('<!DOCTYPE g [<!ENTITY e "x">]>' + GRAPHML.format("&e;"), Graph, "entities are never"),
        (GRAPHML.format('<edge source="a" target="c"/>'), Graph, "lists 2 nodes"),
        (GRAPHML.format("<edge"), Graph, "damaged or cut short"),
        (":~~~~~~~~\n", Graph, "over the limit"),
        ("1 999999999:1\n", Table, "over the limit"),
        ("1 1:1\n0 2:1 2:3\n", Table, "line 2: feature '2' stands twice"),
        ("p cnf+ 2 1\n1 2 <= 1\n", None, r"this is CNF\+"),
        ("value,weight\n3,4\n5,6\n", Items, "Give capacity=NUMBER"),
        ("value,weight,size,capacity\n3,4,1,9\n5,6,1,9\n", Items, "could all be weights"),
    ],
)
def test_refusals_name_their_cause(tmp_path, content, data_type, cause):
    assert re.search(cause, fault(tmp_path, content, data_type))


def test_packed_formats_keep_to_the_limits(tmp_path, monkeypatch):
    entity = workbook("sheet1", lambda xml: b'<!DOCTYPE w [<!ENTITY e "x">]>' + xml)
    assert "entities are never expanded" in fault(tmp_path, entity)
    monkeypatch.setattr("problems.data.limits.FREE_EXPANSION_BYTES", 2**16)
    assert "unpacks to" in fault(tmp_path, workbook("sheet1", lambda xml: xml + b" " * 2**22))
    saved = io.BytesIO()
    scipy.io.savemat(saved, {"X": np.zeros((999, 999))}, do_compression=True)
    assert "unpacks to" in fault(tmp_path, saved.getvalue(), Table)


def test_a_missing_library_is_named_with_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    assert "pip install 'compset-runner[formats]'" in fault(tmp_path, "graph [ node [ id 1 ] ]")


def test_a_capacity_is_used_or_refused(tmp_path):
    items = read_with(tmp_path, "4,3\n6,5\n", Items, columns="2,1", capacity="9").data
    assert (items.profits.tolist(), items.capacities.tolist()) == ([3, 5], [9])
    above = read(tmp_path, "Capacity,9\n\nvalue,weight\n3,4\n5,6\n", Items).data
    assert content_hash(above) == content_hash(items)
    with pytest.raises(InputError, match="capacity= is for a table of items"):
        read_with(tmp_path, "1 9\n3 4\n", Items, format="knapsack_pairs", capacity=5)


def test_decimal_costs_are_exact_and_enter_the_hash(tmp_path):
    decimal, whole = (
        read(tmp_path, f"1 1\n{c} 1 1\n", SetSystem, format="spp").data for c in (0.29, 29)
    )
    soft = read(tmp_path, "h 1 0\n0.29 -1 0\n", WeightedFormula).data
    assert "1.5 is no whole" in fault(tmp_path, "20 1\n4 1 1.5\n", SetSystem, format="spp")
    assert content_hash(decimal) != content_hash(whole)
    for problem in (SetCover(decimal), SetPartition(decimal), MaxSat(soft)):
        chosen = np.ones(1, bool)
        assert (problem.objective(chosen), problem.target(0.29)) == (0.29, problem.utility(chosen))


def test_an_id_column_is_left_out_unless_it_is_chosen(tmp_path):
    text = "id,x,class\n" + "".join(f"{i},{i % 3},{i // 6}\n" for i in range(12))
    instance = read(tmp_path, text, Table, format="csv")
    posed = FeatureSelection.posed(instance, {})
    assert FeatureSelection(posed.data).labels == ["x"] and "'id'" in posed.notes[0]
    # Runs that could select the id are other runs, and those that ignored it are the same.
    assert content_hash(posed.data) != content_hash(instance.data)
    assert FeatureSelection.posed(instance, {"ignore": ["id"]}).data is instance.data
    chosen = read_with(tmp_path, text, Table, format="csv", columns="id,x,class")
    assert FeatureSelection(chosen.data).labels == ["id", "x"]


def test_keel_names_the_label(tmp_path):
    head = "".join(f"@attribute {name} integer[0,9]\n" for name in "abc")
    text = f"@relation r\n{head}@inputs c\n@output a\n@data\n0,1,<null>\n1,2,3\n"
    examples = FeatureSelection(read(tmp_path, text, Table).data).examples
    assert (examples.label, examples.names) == ("a", ["c"])
