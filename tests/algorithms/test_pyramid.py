import numpy as np
import pytest

from algorithms.operators.linkage import Clusters, new_linkage
from algorithms.pyramid import Pyramid
from algorithms.run.random_stream import new_random_stream
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated


def learnt(population):
    members, n = population.shape
    bits = np.zeros((n, 128), np.bool_)
    bits[:, :members] = population.T
    columns = np.packbits(bits, axis=1, bitorder="little").view("<i8")
    clusters = Clusters(*np.zeros((3, 2 * n), np.int64))
    found = []
    for index in range(
        new_linkage(n, members).learn(columns, members, clusters, new_random_stream())
    ):
        found.append([clusters.heads[index]])
        while len(found[-1]) < clusters.sizes[index]:
            found[-1].append(clusters.successors[found[-1][-1]])
    return [frozenset(map(int, cluster)) for cluster in found]


def test_the_tree_is_scipys_average_linkage_with_the_smallest_clusters_first():
    from scipy.cluster.hierarchy import linkage

    random = np.random.default_rng(0)
    population = random.normal(size=(100, 3)) @ random.normal(size=(3, 9)) > 0

    def entropy(*elements):
        shares = np.unique(population[:, elements], axis=0, return_counts=True)[1] / 100
        return -shares @ np.log(shares)

    pairs = zip(*np.triu_indices(9, 1), strict=True)
    expected = [frozenset([element]) for element in range(9)]
    distances = [2 - (entropy(a) + entropy(b)) / entropy(a, b) for a, b in pairs]
    for a, b, *_ in linkage(distances, "average")[:-1]:
        expected.append(expected[int(a)] | expected[int(b)])
    found = learnt(population)
    assert set(found) == set(expected)
    assert list(map(len, found)) == sorted(map(len, expected))


def test_it_solves_shuffled_traps_which_mislead_every_flip():
    blocks = np.random.default_rng(0).permutation(24).reshape(6, 4)

    def traps(subset):
        return int(np.array([1, 2, 3, 4, 0])[subset[blocks].sum(axis=1)].sum())

    assert evaluated(Pyramid(), traps, 24, 6000, optimum=0)[-1].all()


def test_too_many_elements_are_refused():
    with pytest.raises(InputError, match="at most 5,000"):
        Pyramid().searcher(5001)
