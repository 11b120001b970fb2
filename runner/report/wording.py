"""Numbers and names as they are shown to readers."""

import math
import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from runner.analysis.blocks import Block, Row
from runner.analysis.labels import qualified
from runner.plan import UNLIMITED

NOTHING = "\N{EN DASH}"
MARKS = {"+": "better", "-": "worse", "?": "undecided", "n/a": "censored"}
COSTS = {"evaluations": "evaluations", "seconds": "CPU seconds"}
_MOST_DIGITS = 17
_BOUND_SIGNS: dict[str | None, str] = {
    "lower": "\N{GREATER-THAN OR EQUAL TO}",
    "upper": "\N{LESS-THAN OR EQUAL TO}",
    "unknown": "~",
}

Formatter = Callable[[Any], str]
"""Turns a figure, or None, into text."""


def out_of(count: int, runs: int, usual_runs: int) -> str:
    """A count of runs, with its total where that is not the one that the caption gives."""
    return f"{count}" if runs == usual_runs else f"{count}/{runs}"


def whole(value: float | None) -> str:
    if value is None:
        return NOTHING
    return "\N{INFINITY}" if math.isinf(value) else f"{value:,.0f}"


def significant(value: float | None, digits: int = 3) -> str:
    """The number to at least so many significant digits, and all before the point."""
    if value is None:
        return NOTHING
    if math.isinf(value):
        return "\N{INFINITY}" if value > 0 else "-\N{INFINITY}"
    if value and not 1e-4 <= abs(value) < 1e16:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value) or 1)))
    return f"{value + 0.0:,.{decimals}f}"


def objective(value: float | None, digits: int = 6) -> str:
    """The number with enough digits to tell means apart, and no trailing zeros."""
    text = significant(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def telling_apart(values: Iterable[float | None], digits: int = 6) -> Formatter:
    """Shows numbers like `objective`, with as many more digits as make these look different."""
    known = sorted({value for value in values if value is not None})
    unequal = [pair for pair in pairwise(known) if not are_level(*pair)]
    while digits < _MOST_DIGITS and any(
        objective(low, digits) == objective(high, digits) for low, high in unequal
    ):
        digits += 1
    return partial(objective, digits=digits)


def are_level(first: float, second: float) -> bool:
    """Whether they are equal, but for the rounding in a sum. Whole numbers have none."""
    are_whole = first % 1 == second % 1 == 0
    return first == second or (not are_whole and math.isclose(first, second, rel_tol=1e-13))


def exact(value: float | None) -> str:
    return objective(value, digits=15)


def spent(value: float | None, cost: str) -> str:
    return significant(value) if cost == "seconds" else whole(value)


def rounded_up(count: int) -> int:
    """The number rounded up to two significant digits."""
    unit = 10 ** max(0, len(str(count)) - 2)
    return -(-count // unit) * unit


def share(value: float | None) -> str:
    return NOTHING if value is None else f"{objective(100 * value, digits=2)}%"


def compact(count: float, trailing_zeros: bool = True) -> str:
    """A count in at most five characters, such as 5.92M."""
    rounded = float(f"{count:.3g}")
    for suffix, unit in zip("EPTGMk", (1e18, 1e15, 1e12, 1e9, 1e6, 1e3), strict=True):
        if rounded >= unit:
            return (significant if trailing_zeros else objective)(rounded / unit) + suffix
    return f"{count:.0f}"


def probability(p: float | None, equals: str = "") -> str:
    if p is None:
        return NOTHING
    return "<0.001" if p < 0.001 else f"{equals}{p:.3f}"


def percent(rate: float | None) -> str:
    if rate is None:
        return NOTHING
    # Rounding must not turn "nearly all" into "all", or "a few" into "none".
    return "<1%" if 0 < rate < 0.01 else ">99%" if 0.99 < rate < 1 else f"{rate:.0%}"


def interval(
    low: float | None, high: float | None, text: Callable[[float], str] = significant
) -> str:
    return NOTHING if low is None or high is None else f"{text(low)} to {text(high)}"


def bounded(speedup: float | None, bound: str | None) -> str:
    return _BOUND_SIGNS.get(bound, "") + significant(speedup)


def objective_and_direction(block: Block) -> str:
    cell = block.cell
    return f"{cell.objective_name} ({'higher' if cell.maximise else 'lower'} is better)"


def objectives_of(row: Row, *more: float | None) -> Formatter:
    """Shows the objectives and bounds on one instance, all to the same precision."""
    values = [row.best_known, *more]
    for sample in row.samples.values():
        values += sample.mean_objective, sample.best_objective, sample.best_bound
    # The best value keeps the digits that a user would look it up by.
    digits = len(re.sub(r"e.*|\D", "", objective(row.best_known or 0, 12)).lstrip("0"))
    return telling_apart(values, max(6, digits) if row.is_best_stated else 6)


def description(block: Block) -> str:
    """The block's title, with the protocol and the limits spelled out."""
    cell = block.cell
    spelled_out = ("protocol=", "budget=", "time_limit=", "cpu_limit=")
    rest = [part for part in block.setting.split(", ") if not part.startswith(spelled_out)]
    limits = [f"budget {cell.budget:,}" if cell.budget < UNLIMITED else "no budget"]
    for name, seconds in ("time", cell.time_limit), ("CPU", cell.cpu_limit):
        limits += [] if seconds is None else [f"{name} limit {seconds:g} s"]
    problem = qualified(cell.problem, ", ".join(rest))
    return f"{problem}, {cell.protocol} protocol, {', '.join(limits)}"


def file_stem(text: str) -> str:
    """A short name that is safe on any file system. Different texts may get the same one."""
    return re.sub(r"[^a-z0-9_]+", "-", text.lower())[:80].strip("-")
