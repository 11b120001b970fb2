"""The functions of Hydra's grammar, such as `range` and `sort`, and the sets of values they give.

Hydra's own step through a range in binary fractions, sort one by its ends, and refuse `null`.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from runner.config.spelling import each_value, value_of
from runner.request import values

ONE_TAG = "the one tag is log, as in tag(log,interval(1,1000))"


@dataclass(frozen=True)
class Choice:
    options: tuple[Any, ...]
    is_ordered: bool = False
    is_tagged: bool = False

    def __str__(self) -> str:
        if self.is_ordered:
            return f"{len(self.options):,} values from {self.options[0]} to {self.options[-1]}"
        return "one of " + ", ".join(map(values.shown, self.options))


@dataclass(frozen=True)
class Interval:
    """A range of numbers that includes both its ends."""

    low: float
    high: float
    is_log: bool
    is_whole: bool | None
    """None leaves it to the parameter's type."""

    def __str__(self) -> str:
        kind = "whole numbers" if self.is_whole else "numbers"
        return f"{kind} from {self.low:g} to {self.high:g}" + " on a log scale" * self.is_log


def single(value: Any) -> Any:
    """The value, which must not be several."""
    if isinstance(value, Choice | Interval):
        raise ValueError("sets of values do not nest. List them all, as in [1,2,5]")
    return value


def choice(*options: Any) -> Choice:
    if not options:
        raise ValueError("it holds no value")
    return Choice(tuple(map(single, options)))


def _range(start: Any, stop: Any = None, step: Any = 1) -> Choice:
    numbers = _numbers(*((0, start) if stop is None else (start, stop)), step)
    first, end, stride = (Fraction(str(number)) for number in numbers)
    if not stride:
        raise ValueError("the step must not be 0")
    if (count := math.ceil((end - first) / stride)) < 1:
        raise ValueError("it holds no value. A range leaves out its end, and may need a step of -1")
    if count > values.MOST_ON_AN_AXIS:
        raise ValueError(f"a range takes at most {values.MOST_ON_AN_AXIS:,} values")
    kind = float if float in map(type, numbers) else int
    return Choice(tuple(kind(first + place * stride) for place in range(count)), is_ordered=True)


def _interval(start: Any, end: Any) -> Interval:
    low, high = map(float, _numbers(start, end))
    if not 0 < high - low < math.inf:
        raise ValueError("an interval needs two finite numbers, the smaller one first")
    has_fraction = "." in f"{start}{end}" or low % 1 or high % 1
    return Interval(low, high, False, False if has_fraction else None)


def _numbers(*given: Any) -> list[float]:
    if not all(values.is_number(value_of(each)) for each in given):
        raise ValueError("it takes only finite numbers")
    return list(map(value_of, given))


def _tag(*given: Any) -> Choice | Interval:
    *tags, sweep = given or [None]
    if isinstance(sweep, Choice):
        return replace(sweep, is_tagged=True)
    if not isinstance(sweep, Interval) or set(tags) != {"log"}:
        raise ValueError(ONE_TAG)
    if sweep.low <= 0:
        raise ValueError("a log scale must start above 0")
    return replace(sweep, is_log=True)


def _sort(*given: Any, reverse: Any = False) -> Any:
    return _rearranged(partial(sorted, key=value_of, reverse=_as(bool, reverse)), given)


def _shuffle(*given: Any) -> Any:
    # Always in the same order, so that a repeated command finds its runs.
    mixed = _rearranged(lambda items: random.Random(0).sample(items, len(items)), given)
    return replace(mixed, is_ordered=False) if isinstance(mixed, Choice) else mixed


def _rearranged(arrange: Callable[[Any], list[Any]], given: tuple[Any, ...]) -> Any:
    several = given[0] if len(given) == 1 else choice(*given)
    if isinstance(several, Choice):
        return replace(several, options=tuple(arrange(several.options)))
    if isinstance(several, Interval):
        raise ValueError("an interval has no list of values to put in order")
    return arrange(several) if isinstance(several, list) else several


def _as(kind: type, *given: Any) -> Any:
    """A cast, of each value that is given."""
    value = given[0] if len(given) == 1 else choice(*given)
    if isinstance(value, Interval) and kind in (int, float):
        return replace(value, is_whole=kind is int)
    if isinstance(value, Choice):
        return replace(value, options=tuple(_as(kind, list(value.options))))
    if isinstance(value, list | dict):
        return each_value(partial(_as, kind), value)
    if kind is bool and isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    if isinstance(value, Interval) or (kind is bool and isinstance(value, str)):
        raise ValueError(f"{value} cannot become a {kind.__name__}")
    return None if value is None else kind(value if kind is str else value_of(value))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "choice": choice,
    "range": _range,
    "interval": _interval,
    "tag": _tag,
    "sort": _sort,
    "shuffle": _shuffle,
    **{kind.__name__: partial(_as, kind) for kind in (int, float, str, bool)},
}
