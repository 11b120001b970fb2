from problems.nk_landscape import NkLandscape
from problems.sources.generators.random_nk import random_nk


def sample():
    return NkLandscape(random_nk(n=12).data)
