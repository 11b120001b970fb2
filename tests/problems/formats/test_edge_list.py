import pytest

from tests.problems.formats.samples import edges_of, fault, read

PATH = "".join(f"{vertex} {vertex + 1}\n" for vertex in range(1, 30))


@pytest.mark.parametrize(
    "text",
    [
        "7,20\n20,300\n",
        "7;20;0,5\n20;300;1,5\n",
        "7 20 0,5\n20 300 1,5\n",
        "7\t20\n20   300\n300\t20\n",
        "7|20\n20 | 300\n",
        "7:20\n20:300\n",
        "7-20\n20-300\n",
        "7 -> 20\n20 -> 300\n",
        "% a\n7 20 # b c\n\n# d\n20 300\n",
        "7 20 {}\n20 300 {'weight': 2, 'colour': 'red'}\n",
        "7.000000e+00 2.000000e+01\n20.0 300\n",
        '"7","20"\n"20","300"\n,\n',
        "a,b\n7,20\n20,300\n",
        "From Node\tTo Node\n7\t20\n20\t300\n",
        ",u,v\n0,7,20\n1,20,300\n",
        "Id,Type,Source,Target,Label\n0,x,7,20,\n1,x,20,300,y z\n",
        "sep=;\nMy graph;\n;\nfrom;to\n7;20\n20;300\n",
    ],
)
def test_separators_headers_and_further_columns(tmp_path, text):
    instance = read(tmp_path, text)
    assert list(instance.labels) == [7, 20, 300]
    assert edges_of(instance) == {(7, 20), (20, 300)}


@pytest.mark.parametrize(
    "content",
    [
        "Ann Lee,Bo\nBo,Zoë\n",
        "source\ttarget\nAnn Lee\tBo\nZoë\tBo\n",
        'who,whom,times\n"Ann Lee", Bo ,3\nBo,Zoë,1\n',
        "Person A;Person B\nAnn Lee;Bo\nBo;Zoë\n".encode("latin-1"),
        "Ann Lee,Bo\nBo,Zoë\nZoe\N{COMBINING DIAERESIS},Bo\n",
        '"Ann Lee" Bo\nBo Zoë\n',
    ],
)
def test_names(tmp_path, content):
    assert edges_of(read(tmp_path, content)) == {("Ann Lee", "Bo"), ("Bo", "Zoë")}


def test_numbered_names_are_no_header(tmp_path):
    assert read(tmp_path, "node1 node2\nnode3 node4\n").data.edge_count == 2


@pytest.mark.parametrize("ids", [(0, 1, 2), (-5, 0, 9), (3, 10**12, 10**17), (3, 10**19, 10**20)])
def test_ids_are_kept_and_sorted(tmp_path, ids):
    low, middle, high = ids
    assert list(read(tmp_path, f"{high},{low}\n{middle},{high}\n").labels) == list(ids)


def test_isolated_vertices_are_kept_where_the_file_shows_them(tmp_path):
    assert list(read(tmp_path, "1 2\n9 9\n").labels) == [1, 2, 9]
    stated = read(tmp_path, "# Nodes: 6 Edges: 2\n0 1\n1 4\n")
    assert (stated.data.n, edges_of(stated)) == (6, {(0, 1), (1, 4)})


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1 2 5\n2 3 5\n", "weights"),
        ("1 2 {'weight': 5}\n", "weights"),
        ("1 2\n2 2\n3 3\n", "Self-loops were ignored: 2."),
        ("a,b\n1,2\n", "header row was skipped"),
        ("ann bo\nbo Ann\n", "differ only in letter case"),
        ("v1 v2\nv3 v4\n", "Line 1 was taken for an edge"),
        ("ann bo\n#tag bo\nbo cy\n", "as in line 2, were taken for comments"),
        ("# Nodes: 4 Edges: 1\n10 20\n", "gives 4 vertices, but the edges name only 2"),
    ],
)
def test_what_was_ignored_or_assumed_is_said_once(tmp_path, text, note):
    (said,) = read(tmp_path, text).notes
    assert note in said


def test_counts_above_the_edges_are_no_edge(tmp_path):
    dense = read(tmp_path, "4 5\n0 1\n0 2\n0 3\n1 2\n1 3\n")
    assert (dense.format, list(dense.labels)) == ("counted_edge_list", [0, 1, 2, 3])
    assert "format=counted_edge_list or format=edge_list" in fault(tmp_path, "30 29\n" + PATH)
    assert "gives 50 edges, but there are 29" in fault(tmp_path, "30 50\n" + PATH)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PATH + "30", "line 30: an edge needs two vertices"),
        (PATH + "3 4 5\n", "line 30: expected 2 columns as in line 1"),
        (PATH + "3 4x\n", "line 30: expected a whole number as a vertex, found '4x'"),
        ("1 2\n2 NaN\n", "line 2: expected a whole number as a vertex, found 'NaN'"),
        ("1,2\n2,3\nn/a,inf\n", "line 3: expected a whole number as a vertex"),
        ("1 2\n2 \N{FULLWIDTH DIGIT ONE}\n", "line 2: expected a whole number as a vertex"),
        ("1,2\n3,,4\n", "line 2: an edge needs two vertices"),
        ("1,2\n#N/A,4\n", "line 2: #N/A is a spreadsheet's error"),
        ("0.5 0.25\n0.1 0.3\n", "expected a whole number as a vertex"),
        ("0 1 1 0 1\n1 0 1 0 0\n", "like a matrix, but is not a square"),
        ("ann knows bo\nbo knows cy\n", "'columns=[1,3]' for ends in 1, 3"),
        ("start end\nend middle\n", "line 1: 'start end' looks like a header"),
        ("source,target\n", "ends before its first edge"),
        ("# Nodes: 30 Edges: 40\n" + PATH, "line 1: the header gives 40 edges, but there are 29"),
        ("% bip unweighted\n" + PATH, "bipartite"),
    ],
)
def test_faults(tmp_path, text, cause):
    assert cause in fault(tmp_path, text)


def test_naming_the_format_lifts_the_doubts(tmp_path):
    instance = read(tmp_path, "1 2 x y z\n2 3\n", format="edge_list")
    assert edges_of(instance) == {(1, 2), (2, 3)}
