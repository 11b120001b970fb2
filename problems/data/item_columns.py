"""Which columns of a table of items hold the profits, the weights and the capacities."""

import re
from collections.abc import Sequence

from problems.data.titles import place_of, titled
from problems.errors import InputError

PROFIT = re.compile(
    r"(item)?(profit|value|val|benefit|utility|gain|reward|score|npv|return|revenue|[pv])s?"
)
_PRICE = re.compile(r"(item)?prices?")
WEIGHT = re.compile(r"(item)?(weight|wt|size|volume|mass|cost|w)s?(kg|g|lbs?|\d+)?")
CAPACITY = re.compile(r"(knapsack|max)?(capacity|capacities|cap|budget|limit|maxweight)(kg|\d+)?")


def item_columns(titles: Sequence[str], wanted: Sequence[str] | None) -> list[int]:
    """The column of the profits, and then those of the weights. Empty if that is unclear."""
    if wanted:
        if len(wanted) < 2:
            raise InputError("columns= takes the column of the profits, and then of the weights.")
        return [place_of(name, titles) for name in wanted]
    profits, prices, weights = (titled(kind, titles) for kind in (PROFIT, _PRICE, WEIGHT))
    # A price is what an item brings, unless another column says that.
    profits, weights = (profits, weights + prices) if profits else (prices, weights)
    return profits + weights if len(profits) == 1 and weights else []
