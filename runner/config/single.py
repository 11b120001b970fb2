"""Settings for one search at a time, as `solve` and `check` take them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from problems.errors import InputError
from runner.config import values
from runner.config.composing import read_defaults, read_option
from runner.config.contenders import Contender
from runner.config.layers import checked_part
from runner.config.library import Library
from runner.config.line_up import line_up
from runner.config.overrides import parse_overrides
from runner.config.part import Part, algorithm_layer, problem_layer, read_part
from runner.config.trees import Tree, merged, without

_KEYS = ("problem", "algorithm", "protocol")
_GENERAL_CHOICE = {"algorithms": "compset_shc", "algorithm": {"shc": {"stagnation": 1000}}}
"""For a problem whose file has no `solve` section. Unbounded, a descent can stay on a plateau."""


def typed_layer(overrides: Sequence[str], keys: Sequence[str]) -> Tree:
    typed: Tree = {}
    for layer in parse_overrides(overrides):
        try:
            values.known_keys(layer, keys)
        except InputError as error:
            raise InputError(f"{error} --help lists this command's options.") from error
        typed = merged(typed, checked_part(layer))
    return typed


class SolvingParts(NamedTuple):
    usual: Part
    large: Part
    large_above: int
    typed: Tree

    def for_size(self, n: int) -> Part:
        return self.large if n > self.large_above else self.usual


def solving_parts(
    library: Library, name: str | None, algorithm: str | None, overrides: Sequence[str]
) -> SolvingParts:
    """A problem's settings under its `solve` section. A function given in Python has no name."""
    typed = typed_layer(overrides, (*_KEYS, "format")) | (
        {} if algorithm is None else {"algorithms": algorithm}
    )
    if "name" in typed.get("problem", {}):
        raise InputError("The problem comes first, without `problem=`.")
    section = _solve_section(library, name)
    large, above = _large_section(section.pop("large", None))
    below = algorithm_layer(library) if name is None else problem_layer(library, name)
    below = merged(read_defaults(), below, section)
    usual_part, large_part = (
        read_part(library, name or "utility", merged(below, layer, typed)) for layer in ({}, large)
    )
    return SolvingParts(usual_part, large_part, above, typed)


def sweeping_part(library: Library, name: str, typed: Tree) -> Part:
    """A problem's settings as a sweep has them."""
    return read_part(library, name, merged(read_defaults(), problem_layer(library, name), typed))


def only_contender(library: Library, part: Part) -> Contender:
    contenders = line_up(library, part)
    if len(contenders) > 1 or len(part.protocols) > 1:
        raise one_value_only()
    return contenders[0]


def one_value_only() -> InputError:
    return InputError("solve takes one value for each setting. To compare several, run a sweep.")


def _solve_section(library: Library, name: str | None) -> Tree:
    option = {} if name is None else read_option(library, "problem", name)
    section = values.section("solve", option.get("solve"))
    values.known_keys(section, ("algorithms", *_KEYS, "large"), "solve.")
    return merged({} if "algorithms" in section else _GENERAL_CHOICE, checked_part(section))


def _large_section(given: Any) -> tuple[Tree, int]:
    if given is None:
        return {}, values.LARGEST_COUNT
    section = values.section("solve.large", given)
    values.known_keys(section, ("above", "algorithms", *_KEYS), "solve.large.")
    above = values.count("solve.large.above", section.get("above"))
    return checked_part(without(section, "above")), above
