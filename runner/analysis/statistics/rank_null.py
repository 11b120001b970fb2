"""The distribution of a signed-rank sum when each sign is a toss of a coin."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

MOST_EXACT_PAIRS = 200


def upper_tail(ranks: NDArray[np.int64], observed: int) -> float:
    """The chance that the ranks with a positive sign add up to `observed` or more."""
    if len(ranks) <= MOST_EXACT_PAIRS:
        return float(_exact_tails(tuple(np.sort(ranks).tolist()))[observed])
    weights = ranks.astype(np.float64)
    half_step = np.gcd.reduce(ranks) / 2
    z = (observed - half_step - weights.sum() / 2) / math.sqrt(np.square(weights).sum() / 4)
    return math.erfc(z / math.sqrt(2)) / 2


@lru_cache(maxsize=MOST_EXACT_PAIRS)
def _exact_tails(ranks: tuple[int, ...]) -> NDArray[np.float64]:
    ways = np.zeros(sum(ranks) + 1)
    ways[0] = 1
    reach = 1
    for rank in ranks:
        ways[rank : rank + reach] += ways[:reach].copy()
        reach += rank
    return np.minimum(np.cumsum(ways[::-1])[::-1] / 2.0 ** len(ranks), 1)
