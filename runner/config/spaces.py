"""The values that tuning may give a parameter, in Hydra's syntax for sweeps."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import IntervalSweep, Override, RangeSweep
from hydra.errors import HydraException

from problems.errors import InputError
from runner.config.invocation import Invocation
from runner.request import values

_PARAMETER = re.compile(r"\+{0,2}algorithm\.([^.=]+)\.([^.=]+)")
_CALL = re.compile(r"\s*(interval|choice|range|tag|int|float)\s*\(")
_EXAMPLES = "interval(1,50), tag(log,interval(10,1e4)), range(2,20,2) or choice(a,b)"


@dataclass(frozen=True)
class Choice:
    options: tuple[Any, ...]
    is_ordered: bool = False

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


Space = Choice | Interval
Spaces = dict[tuple[str, str], Space]
"""By the algorithm's file, and the parameter."""


def take_spaces(invocation: Invocation) -> tuple[Invocation, Spaces]:
    """The invocation without its spaces, which is a sweep of the defaults, and the spaces."""
    spaces: Spaces = {}
    keywords = values.merged(invocation.keywords)
    sections = keywords.get("algorithm")
    for name, section in sections.items() if isinstance(sections, Mapping) else ():
        for key, value in list(section.items()) if isinstance(section, dict) else ():
            is_call = isinstance(value, str) and _CALL.match(value)
            if is_call and (space := _space(f"algorithm.{name}.{key}", value)):
                spaces[name, key] = space
                del section[key]
    overrides = []
    for override in invocation.overrides:
        key, _, written = override.partition("=")
        if (match := _PARAMETER.fullmatch(key)) and (space := _space(key, written)):
            spaces[match[1], match[2]] = space
        elif re.search(r"\binterval\(", written):
            raise InputError(f"{override}: only algorithm.NAME.KEY can be tuned.")
        else:
            overrides.append(override)
    if not spaces:
        raise InputError(
            "Say what to tune, as in 'algorithm.ts.tenure=interval(1,50)'. "
            f"A parameter takes {_EXAMPLES}."
        )
    # An empty section still has the algorithm's name checked.
    keywords = values.merged({"algorithm": {name: {} for name, _ in spaces}}, keywords)
    # In one order, so that the order of the arguments changes no result.
    spaces = {place: spaces[place] for place in sorted(spaces)}
    return replace(invocation, overrides=tuple(overrides), keywords=keywords), spaces


def _space(key: str, written: str) -> Space | None:
    """The space that the text describes. None for one plain value."""
    try:
        override = OverridesParser.create().parse_overrides([f"key={written}"])[0]
    except HydraException as error:
        if not _CALL.match(written):
            return None
        raise InputError(f"Cannot read {key}={written}. Write {_EXAMPLES}.") from error
    if not override.is_sweep_override():
        return None
    sweep: Any = override.value()
    text = f"{key}={written}"
    if sweep.tags - {"log"} or (sweep.tags and not isinstance(sweep, IntervalSweep)):
        raise InputError(f"{text}: the one tag is log, as in tag(log,interval(1,1000)).")
    if isinstance(sweep, IntervalSweep):
        return _interval(text, sweep, written)
    if isinstance(sweep, RangeSweep) and not sweep.step:
        raise InputError(f"{text}: the step must not be 0.")
    options: list[Any] = []
    for option in override.sweep_iterator():
        options.append(Override._convert_value(option))
        if len(options) > values.MOST_ON_AN_AXIS:
            raise InputError(f"{text} has over {values.MOST_ON_AN_AXIS:,} values. Use interval().")
    if not options:
        raise InputError(f"{text} holds no value.")
    return Choice(tuple(options), isinstance(sweep, RangeSweep))


def _interval(text: str, sweep: Any, written: str) -> Interval:
    low, high, is_log = sweep.start, sweep.end, "log" in sweep.tags
    if not (low < high and math.isfinite(high - low)):
        raise InputError(f"{text}: an interval needs two finite numbers, the smaller one first.")
    if is_log and low <= 0:
        raise InputError(f"{text}: a log scale must start above 0.")
    # Hydra makes floats of an interval's ends, unless it is cast.
    if isinstance(low, int):
        return Interval(low, high, is_log, True)
    has_fraction = "float" in written or "." in written or bool(low % 1 or high % 1)
    return Interval(low, high, is_log, False if has_fraction else None)
