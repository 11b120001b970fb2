from collections import Counter
from math import comb

import numpy as np
import pytest
from scipy.stats import chisquare, kstest

from algorithms.run.random_stream import new_random_stream

DRAWS = 20_000


def test_pairs_of_bounded_numbers_are_uniform():
    random = new_random_stream(0)
    pairs = Counter((random.below(7), random.below(30)) for _ in range(DRAWS))
    assert len(pairs) == 7 * 30
    assert chisquare(list(pairs.values())).pvalue > 0.001


def test_first_words_of_neighbouring_seeds_have_fair_bits():
    words = np.array([new_random_stream(seed).word() for seed in range(4000)])
    ones = np.unpackbits(words.view(np.uint8)).reshape(-1, 64).sum(axis=0)
    assert np.abs(ones - 2000.0).max() < 4.5 * np.sqrt(1000)


@pytest.mark.parametrize(("method", "law"), [("uniform", "uniform"), ("exponential", "expon")])
def test_floats_follow_their_law(method, law):
    draw = getattr(new_random_stream(0), method)
    assert kstest([draw() for _ in range(3 * DRAWS)], law).pvalue > 0.001


@pytest.mark.parametrize(("special", "total"), [(1, 9), (3, 12), (5, 7)])
def test_the_first_special_item_is_placed_as_in_a_shuffle(special, total):
    random = new_random_stream(0)
    seen = Counter(random.first_of(special, total) for _ in range(DRAWS))
    places = range(total - special + 1)
    exact = [DRAWS * comb(total - 1 - p, special - 1) / comb(total, special) for p in places]
    assert chisquare([seen[place] for place in places], exact).pvalue > 0.001


def test_with_nothing_special_every_item_comes_first():
    assert new_random_stream(0).first_of(0, 9) == 9
