"""The settings of `solve`: a problem's `solve` section, under what was typed."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from problems.errors import InputError
from runner.config import values
from runner.config.algorithm_specs import build_algorithms
from runner.config.composing import read_defaults, read_option
from runner.config.layers import algorithm_layer, checked_problem, problem_layer, typed_layer
from runner.config.library import Library
from runner.config.settings import ProblemSettings, read_problem
from runner.config.values import Tree, merged, without
from runner.plan import AlgorithmSpec

_KEYS = ("problem", "algorithm", "protocol")
_GENERAL_CHOICE = {"algorithms": "compset_shc", "algorithm": {"shc": {"stagnation": 1000}}}
"""For a problem whose file has no `solve` section. Unbounded, a descent can stay on a plateau."""


class SolveSettings(NamedTuple):
    usual: ProblemSettings
    large: ProblemSettings
    large_above: int
    typed: Tree

    def for_size(self, n: int) -> ProblemSettings:
        return self.large if n > self.large_above else self.usual


def solve_settings(
    library: Library, name: str | None, algorithm: str | None, overrides: Sequence[str]
) -> SolveSettings:
    """A problem's settings under its `solve` section. A function given in Python has no name."""
    typed = typed_layer(overrides, (*_KEYS, "format")) | (
        {} if algorithm is None else {"algorithms": algorithm}
    )
    if "name" in typed.get("problem", {}):
        raise InputError("The problem comes first, without `problem=`.")
    section = _solve_section(library, name)
    large, above = _large_section(section.pop("large", None))
    below = algorithm_layer(library) if name is None else problem_layer(library, name)
    below = merged(read_defaults(library), below, section)
    usual_settings, large_settings = (
        read_problem(library, name or "utility", merged(below, layer, typed))
        for layer in ({}, large)
    )
    return SolveSettings(usual_settings, large_settings, above, typed)


def only_algorithm(library: Library, settings: ProblemSettings) -> AlgorithmSpec:
    specs = build_algorithms(library, settings)
    if len(specs) > 1 or len(settings.rules) > 1:
        raise one_value_only()
    return specs[0]


def one_value_only() -> InputError:
    return InputError("solve takes one value for each setting. To compare several, run a sweep.")


def _solve_section(library: Library, name: str | None) -> Tree:
    option = {} if name is None else read_option(library, "problem", name)
    section = values.section("solve", option.get("solve"))
    values.known_keys(section, ("algorithms", *_KEYS, "large"), "solve.")
    general = {} if "algorithms" in section else library.with_built_in_names(_GENERAL_CHOICE)
    return merged(general, checked_problem(section))


def _large_section(given: Any) -> tuple[Tree, int]:
    if given is None:
        return {}, values.LARGEST_COUNT
    section = values.section("solve.large", given)
    values.known_keys(section, ("above", "algorithms", *_KEYS), "solve.large.")
    above = values.count("solve.large.above", section.get("above"))
    return checked_problem(without(section, "above")), above
