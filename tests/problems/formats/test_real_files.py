"""Files as their authors published them."""

import numpy as np
import pytest
import scipy.io

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.formats import read_instances
from tests.problems.formats.samples import clauses_of, edges_of, items_of

GRAPHS = {
    "bhoslib/frb30-15-1.mis": (450, 17827),
    "clq/C125.9.clq": (125, 6963),
    "clq/C250.9.clq": (250, 27984),
    "clq/MANN_a27.clq.b": (378, 70551),
    "clq/MANN_a9.clq.b": (45, 918),
    "clq/gen200_p0.9_44.clq": (200, 17910),
    "col/DSJC125.1.col": (125, 736),
    "col/GEOM20.col": (20, 20),
    "col/anna.col": (138, 493),
    "col/myciel3.col": (11, 20),
    "col/queen5_5.col": (25, 160),
    "metis/football.graph": (115, 613),
    "metis/karate.graph": (34, 78),
    "metis/weight_nodes.graph": (6, 7),
    "mtx/ca-netscience.mtx": (379, 914),
    "mtx/soc-dolphins.bom.mtx": (62, 159),
    "pace/vc-exact_031.gr": (200, 813),
    "pace/vc-lite_003.gr": (190, 377),
    "snap/3980.edges": (52, 146),
    "snap/CA-GrQc.txt": (5242, 14484),
}


@pytest.mark.parametrize("file", GRAPHS)
def test_graphs_have_their_counts_even_without_an_extension(shared, tmp_path, file):
    (tmp_path / "bare").symlink_to(shared / "formats" / file)
    for path, data_type in ((shared / "formats" / file, Graph), (tmp_path / "bare", None)):
        (instance,) = read_instances(path, data_type)
        assert (instance.data.n, instance.data.edge_count) == GRAPHS[file]


@pytest.mark.parametrize(
    "binary",
    ["formats/clq/brock200_2", "instances/graphs/hamming8-4", "instances/graphs/p_hat700-1"],
)
def test_ascii_graphs_equal_their_binary_twins(shared, binary):
    (packed,) = read_instances(shared / f"{binary}.clq.b", Graph)
    (plain,) = read_instances(shared / f"formats/clq/{packed.name}.clq", Graph)
    assert np.array_equal(packed.data.starts, plain.data.starts)
    assert np.array_equal(packed.data.neighbours, plain.data.neighbours)


def test_matrix_market_agrees_with_scipy(shared):
    path = shared / "formats/mtx/soc-dolphins.mtx"
    expected = {(u + 1, v + 1) for u, v in np.argwhere(scipy.io.mmread(path).toarray()) if u < v}
    assert edges_of(read_instances(path, Graph)[0]) == expected


def test_formulas_agree_with_a_naive_reading(shared):
    paths = list((shared / "formats/cnf").iterdir())
    assert paths
    for path in paths:
        lines = path.read_text().split("\n%")[0].splitlines()
        words = " ".join(line for line in lines if line[:1] not in "cp").split()
        clauses = clauses_of(read_instances(path, Formula)[0].data)
        assert [number for clause in clauses for number in [*clause, 0]] == list(map(int, words))


def test_the_knapsack_layouts_agree(shared):
    folder = shared / "formats/knapsack"
    mknap1 = read_instances(folder / "mknap1.txt", Items)
    mknap2 = read_instances(shared / "instances/knapsack/mknap2.txt", Items)
    assert [each.optimum for each in mknap1] == [3800, 8706.1, 4015, 6120, 12400, 10618, 16537]
    twins = {each.name.lower(): each for each in mknap2} | {"pet2": mknap1[1]}
    for name in ("hp1", "pb6", "pet2", "weish01"):
        (single,) = read_instances(folder / f"{name}.dat", Items)
        assert items_of(single.data) == items_of(twins[name].data)
    unsolved = read_instances(folder / "mknapcb1.txt", Items)
    assert [(each.data.weights.shape, each.optimum) for each in unsolved] == [((5, 100), None)] * 30
