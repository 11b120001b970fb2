import numpy as np
import pytest

from problems.errors import InputError
from problems.nk_landscape import NkLandscape
from problems.sources.generators.random_nk import random_nk


@pytest.mark.parametrize(("n", "k"), [(1, 0), (4, 3), (15, 2)])
def test_each_element_reads_itself_and_k_others(n, k):
    landscape = random_nk(n=n, k=k).data
    subset, total = np.random.default_rng(0).random(n) < 0.5, 0
    for element, readers in enumerate(landscape.readers.tolist()):
        assert readers[0] == element and len(set(readers) & set(range(n))) == k + 1
        place = int("".join("01"[int(subset[reader])] for reader in reversed(readers)), 2)
        total += landscape.costs[element, place]
    assert NkLandscape(landscape).utility(subset) == total


def test_k_must_be_below_n():
    with pytest.raises(InputError, match="n must be from 4"):
        random_nk(n=3, k=3)
