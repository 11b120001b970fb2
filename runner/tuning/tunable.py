"""One algorithm with the parameters that are to be tuned."""

import inspect
import math
from dataclasses import dataclass, replace
from typing import Any, get_args

from algorithms.algorithm import Algorithm
from algorithms.function import FunctionAlgorithm
from algorithms.specialist import counted_unit
from problems.errors import InputError
from runner.analysis.sample import Cost
from runner.config.algorithm_specs import AlgorithmBuilder
from runner.config.parameters import Parameters
from runner.config.spaces import Interval, Space, Spaces
from runner.config.values import Tree, merged, shown
from runner.plan import AlgorithmSpec

Setting = dict[tuple[str, str], Any]
"""A value for each space. The default setting is empty."""


@dataclass(frozen=True)
class Tunable:
    name: str
    builder: AlgorithmBuilder
    default: AlgorithmSpec
    spaces: Spaces
    defaults: Setting
    cost: Cost

    @property
    def variant_name(self) -> str:
        return f"tuned_{self.default.name}"

    @property
    def unit(self) -> str:
        return "CPU seconds" if self.cost == "seconds" else counted_unit(self.default.built)

    def sections(self, setting: Setting) -> dict[str, Tree]:
        """Of every algorithm file."""
        changes = ({name: {key: value}} for (name, key), value in setting.items())
        return merged(self.builder.sections, *changes)

    def build(self, setting: Setting) -> AlgorithmSpec:
        return _only(replace(self.builder, sections=self.sections(setting)), self.name)

    def parameters(self, setting: Setting) -> Tree:
        """Under the names that the report gives them."""
        own = self.builder.sections_of(self.name)[0]
        return {
            f"search.{key}" if self.default.base and name != own else key: value
            for (name, key), value in (self.defaults | setting).items()
        }

    def describe(self, setting: Setting) -> str:
        return " ".join(f"{key}={shown(value)}" for key, value in self.parameters(setting).items())


def tunable(
    builder: AlgorithmBuilder, name: str, spaces: Spaces, cost: Cost | None, is_timed: bool
) -> Tunable:
    """It has no spaces if none of them is its own."""
    sections = builder.sections_of(name)
    spaces = {place: space for place, space in spaces.items() if place[0] in sections}
    default = _only(builder, name) if spaces else builder.build(name)[0]
    defaults: Setting = {}
    for (section, key), space in spaces.items():
        built = default.built if section == sections[0] else _only(builder, section).built
        annotation, defaults[section, key] = _declaration(built, section, key)
        is_whole = _takes_only_whole(annotation, defaults[section, key], space)
        spaces[section, key] = _typed(f"algorithm.{section}.{key}", space, is_whole)
    unit = counted_unit(default.built)
    if spaces and cost == "evaluations" and unit == "nothing":
        raise InputError(f"{name} counts no evaluations. Leave out cost=evaluations.")
    as_reported: Cost = "seconds" if is_timed or unit != "evaluations" else "evaluations"
    return Tunable(name, builder, default, spaces, defaults, cost or as_reported)


def _only(builder: AlgorithmBuilder, name: str) -> AlgorithmSpec:
    first, *others = builder.build(name)
    if others:
        raise InputError(
            f"{name} has a list of values for a parameter, and tuning starts from one default. "
            "To tune among them, write choice(3,5,9) in place of [3,5,9]."
        )
    return first


def _declaration(built: Algorithm, section: str, key: str) -> tuple[Any, Any]:
    """The parameter's annotation, and its value in this algorithm."""
    prefix = f"algorithm.{section}."
    if isinstance(built, FunctionAlgorithm):
        parameters, given = Parameters.of(built.function, prefix, skip=1), dict(built.parameters)
    else:
        parameters = Parameters.of(type(built), prefix)
        given = {key: getattr(built, key)} if hasattr(built, key) else {}
    parameters.check_names({key: None})
    if (declared := parameters.declared.get(key)) is None:
        return inspect.Parameter.empty, given.get(key)
    return declared.annotation, given.get(key, declared.default)


def _takes_only_whole(annotation: Any, default: Any, space: Space) -> bool:
    if annotation is not inspect.Parameter.empty:
        options = get_args(annotation) or (annotation,)
        return int in options and float not in options
    # A default such as `rate=1` is only a hint, and interval(0.5,2) overrules it.
    return type(default) is int and isinstance(space, Interval) and space.is_whole is None


def _typed(key: str, space: Space, is_whole: bool) -> Space:
    if not isinstance(space, Interval):
        return space
    if not (is_whole or space.is_whole):
        return replace(space, is_whole=False)
    low, high = math.ceil(space.low), math.floor(space.high)
    if low > high:
        raise InputError(f"{key} takes whole numbers, and its interval holds none.")
    return Interval(low, high, space.is_log, True)
