"""One algorithm with the parameters that are to be tuned."""

import inspect
import json
import math
from dataclasses import dataclass, replace
from typing import Any, get_args

from algorithms.function import FunctionAlgorithm
from algorithms.program import Program
from algorithms.specialist import counted_unit
from problems.errors import InputError
from runner.analysis.sample import Cost
from runner.config.spaces import Interval, Space, Spaces
from runner.plan import AlgorithmSpec
from runner.planning.algorithms import build_algorithms, parameters_of
from runner.request.component import Component
from runner.request.values import Tree, shown

Setting = dict[tuple[str, str], Any]
"""A value for each space. The default setting is empty."""


@dataclass(frozen=True)
class Tunable:
    algorithm: Component
    default: AlgorithmSpec
    spaces: Spaces
    defaults: Setting
    cost: Cost

    @property
    def name(self) -> str:
        return self.algorithm.name

    @property
    def variant_name(self) -> str:
        return f"tuned_{self.default.name}"

    @property
    def unit(self) -> str:
        return "CPU seconds" if self.cost == "seconds" else counted_unit(self.default.built)

    def build(self, setting: Setting) -> AlgorithmSpec:
        return _only([with_setting(self.algorithm, setting)])

    def parameters(self, setting: Setting) -> Tree:
        """The tuned parameters' values, under the names that the report gives them."""
        return {
            key if section == self.algorithm.section else f"search.{key}": value
            for (section, key), value in (self.defaults | setting).items()
        }

    def describe(self, setting: Setting) -> str:
        return " ".join(f"{key}={shown(value)}" for key, value in self.parameters(setting).items())


def with_setting(algorithm: Component, setting: Setting) -> Component:
    own = {key: value for (section, key), value in setting.items() if section == algorithm.section}
    inner = tuple(with_setting(each, setting) for each in algorithm.inner)
    return replace(algorithm, parameters=algorithm.parameters | own, inner=inner)


def tunable(
    variants: list[Component], spaces: Spaces, cost: Cost | None, is_timed: bool
) -> Tunable | None:
    """The algorithm with those of the spaces that are its own. None if there are none."""
    parts = {part.section: part for part in variants[0].parts()}
    if not (spaces := {place: space for place, space in spaces.items() if place[0] in parts}):
        return None
    default = _only(variants)
    defaults: Setting = {}
    for (section, key), space in spaces.items():
        annotation, defaults[section, key] = _declaration(parts[section], key)
        is_whole = _takes_only_whole(annotation, defaults[section, key], space)
        spaces[section, key] = _typed(f"algorithm.{section}.{key}", space, is_whole)
    unit = counted_unit(default.built)
    if cost == "evaluations" and unit == "nothing":
        raise InputError(f"{default.name} counts no evaluations. Leave out cost=evaluations.")
    as_reported: Cost = "seconds" if is_timed or unit != "evaluations" else "evaluations"
    return Tunable(variants[0], default, spaces, defaults, cost or as_reported)


def _only(variants: list[Component]) -> AlgorithmSpec:
    first, *others = build_algorithms(variants)
    if others:
        raise InputError(
            f"{first.name} has a list of values for a parameter, and tuning starts from one "
            "default. To tune among them, write choice(3,5,9) in place of [3,5,9]."
        )
    return first


def _declaration(algorithm: Component, key: str) -> tuple[Any, Any]:
    """The parameter's annotation, and its value in this algorithm."""
    parameters, spec = parameters_of(algorithm), _only([algorithm])
    built = spec.built
    if isinstance(built, FunctionAlgorithm):
        given = dict(built.parameters)
    elif isinstance(built, Program) and key in built.settings():
        given = {key: json.loads(spec.params)[key]}
    else:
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
