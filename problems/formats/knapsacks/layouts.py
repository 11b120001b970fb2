"""What the knapsack layouts share: their sizes, and exact items from their numbers."""

import numpy as np

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.text.decimals import COMMENTS, NUMBER, Decimals
from problems.formats.text.source import Source
from problems.instance import Instance


def opening_widths(source: Source) -> list[int]:
    """How many numbers each of the first two lines starts with."""
    rows = (line.words for line in source.head(2, COMMENTS + "+"))
    widths = [next((i for i, w in enumerate(r) if not NUMBER.fullmatch(w)), len(r)) for r in rows]
    return [*widths, 0, 0][:2]


def sizes(numbers: Decimals, items_first: bool) -> tuple[int, int, int]:
    """The items, knapsacks and numbers in all of the problem that the numbers start with."""
    source = numbers.source
    if len(numbers) < 2:
        line = int(numbers.lines[0]) if len(numbers) else source.last_line
        raise source.error(line, "a problem's sizes are missing: the file is cut short.")
    n = numbers.count(0 if items_first else 1, "items", MOST_ELEMENTS)
    m = numbers.count(1 if items_first else 0, "knapsacks", MOST_ENTRIES // n)
    length = 3 + n + m + n * m
    if len(numbers) < length:
        raise source.error(
            int(numbers.lines[0]),
            f"a problem of {n} items and {m} knapsacks takes {length:,} numbers, but there are "
            f"{len(numbers):,} up to line {numbers.lines[-1]}. The file is cut short, or the "
            "sizes need correcting.",
        )
    return n, m, length


def refuse_surplus(rest: Decimals) -> None:
    if len(rest):
        cause = f"the stated sizes leave {len(rest):,} numbers over from here on. Correct them."
        raise rest.source.error(int(rest.lines[0]), cause)


def take_problem(name: str, numbers: Decimals) -> tuple[Instance, Decimals]:
    """`ITEMS KNAPSACKS OPTIMUM`, profits, weights and capacities; and the numbers after them."""
    n, m, length = sizes(numbers, items_first=True)
    profits, weights = numbers[3 : 3 + n], numbers[3 + n : length - m]
    instance = build(name, profits, weights, numbers[length - m : length], numbers[2:3])
    return instance, numbers[length:]


def build(
    name: str, profits: Decimals, weights: Decimals, capacities: Decimals, optimum: Decimals
) -> Instance:
    """An optimum of 0 stands for an unknown one."""
    profit_places, weight_places = int(profits.places.max()), int(weights.places.max())
    items = Items(
        profits.scaled(profit_places, "profits"),
        weights.scaled(weight_places, "weights").reshape(len(capacities), len(profits)),
        capacities.scaled(weight_places, "capacities"),
        10**profit_places,
    )
    stated, total = optimum.value(0), int(np.sum(items.profits)) / items.profit_scale
    if stated > total:
        cause = f"the optimum {stated} exceeds all profits together. Correct it, or write 0."
        raise optimum.source.error(int(optimum.lines[0]), cause)
    return Instance(name, items, optimum=stated or None)
