"""The values that tuning may give a parameter, in Hydra's syntax for sweeps."""

import re
from collections.abc import Mapping
from dataclasses import replace

from hydra.errors import HydraException

from problems.errors import InputError
from runner.config.grammar import read_value
from runner.config.invocation import Invocation
from runner.config.sweeps import ONE_TAG, Choice, Interval
from runner.request import values

_PARAMETER = re.compile(r"\+{0,2}algorithm\.([^.=]+)\.([^.=]+)")
_EXAMPLES = "interval(1,50), tag(log,interval(10,1e4)), range(2,20,2) or choice(a,b)"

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
            is_call = isinstance(value, str) and values.CALL.match(value)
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
        value = read_value(key, written)
    except HydraException as error:
        if not values.CALL.match(written):
            return None
        raise InputError(f"Cannot read {key}={written}. Write {_EXAMPLES}.") from error
    if isinstance(value, Choice) and value.is_tagged:
        raise InputError(f"{key}={written}: {ONE_TAG}.")
    return value if isinstance(value, Space) else None
