"""The settings of `solve`: a problem's `solve` section, under what was typed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import yaml

from algorithms.specialist import skip_reason
from problems.constraints import Constraints
from problems.errors import InputError
from problems.formats.options import READ_OPTIONS
from problems.problem import Problem
from runner.config import values
from runner.config.algorithm_specs import build_algorithms, sections_used
from runner.config.composing import read_defaults, read_option
from runner.config.constraints import CONSTRAINT_KEYS
from runner.config.layers import algorithm_layer, checked_problem, problem_layer, typed_layer
from runner.config.library import Library
from runner.config.problem_instances import ProblemBuilder
from runner.config.settings import ProblemSettings, read_problem
from runner.config.values import Tree, merged, without
from runner.plan import AlgorithmSpec
from runner.solving.features import Condition, conditions

_KEYS = ("problem", "algorithm", "protocol")
_TYPED_KEYS = (*_KEYS, "format", *READ_OPTIONS, *CONSTRAINT_KEYS)


class Preference(NamedTuple):
    algorithm: str
    when: list[Condition]


@dataclass(frozen=True)
class SolveSettings:
    library: Library
    preferred: list[Preference]
    usual: ProblemSettings
    """For an instance that no preferred search takes."""
    large: ProblemSettings
    large_above: int
    typed: Tree

    def for_size(self, n: int) -> ProblemSettings:
        return self.large if n > self.large_above else self.usual

    def fitting(
        self, problem: Problem, constraints: Constraints, budget: int, most: int
    ) -> list[tuple[ProblemSettings, AlgorithmSpec]]:
        """The first few preferred searches that take the instance."""
        general = sections_used(self.library, self.for_size(problem.n))
        if self.typed.get("algorithm", {}).keys() & general:
            return []  # Whoever sets a parameter of the general search means that search.
        found: dict[str, tuple[ProblemSettings, AlgorithmSpec]] = {}
        for name, when in self.preferred:
            if len(found) < most and all(condition.holds(problem, budget) for condition in when):
                settings = replace(self.usual, algorithms=(name,))
                spec = only_algorithm(self.library, settings)
                if name not in found and skip_reason(spec.built, problem, constraints) is None:
                    found[name] = settings, spec
        return list(found.values())


def solve_settings(
    library: Library,
    name: str | None,
    algorithm: str | None,
    overrides: Sequence[str],
    keywords: Tree | None = None,
) -> SolveSettings:
    """A problem's settings under its `solve` section. A function given in Python has no name."""
    typed = merged(keywords or {}, typed_layer(overrides, _TYPED_KEYS, library)) | (
        {} if algorithm is None else {"algorithms": algorithm}
    )
    if "name" in typed.get("problem", {}):
        raise InputError("The problem comes first, without `problem=`.")
    below = algorithm_layer(library) if name is None else problem_layer(library, name)
    section = _solve_section(library, name, below)
    preferred = _preferences(section.pop("prefer", None))
    large, above = _large_section(section.pop("large", None))
    below = merged(read_defaults(library), below, section)
    usual = read_problem(library, name or "utility", merged(below, typed))
    if_large = read_problem(library, usual.name, merged(below, large, typed)) if large else usual
    return SolveSettings(library, [] if algorithm else preferred, usual, if_large, above, typed)


def only_algorithm(library: Library, settings: ProblemSettings) -> AlgorithmSpec:
    specs = build_algorithms(library, settings)
    if len(specs) > 1 or len(settings.rules) > 1:
        raise one_value_only()
    return specs[0]


def one_value_only() -> InputError:
    return InputError("solve takes one value for each setting. To compare several, run a sweep.")


def _solve_section(library: Library, name: str | None, below: Tree) -> Tree:
    option = {} if name is None else read_option(library, "problem", name)
    section = values.section("solve", option.get("solve"))
    values.known_keys(section, ("algorithms", *_KEYS, "prefer", "large"), "solve.")
    shared = yaml.safe_load((library.built_in / "solve.yaml").read_bytes())
    if name is None or (not section and _is_function(library, name, below)):
        section = {"prefer": "functions"}
    elif section:
        own = yaml.safe_load(library.file("problem", name).read_bytes()).get("solve")
        if own and "prefer" not in own:  # Its own choice beats a list that it inherits.
            section = without(section, "prefer")
    if isinstance(listed := section.get("prefer"), str):
        if listed not in shared["lists"]:
            raise InputError.unknown("list for solve.prefer", listed, shared["lists"])
        section = section | {"prefer": shared["lists"][listed]}
    return merged({} if "algorithms" in section else shared["any"], checked_problem(section))


def _is_function(library: Library, name: str, below: Tree) -> bool:
    return not isinstance(ProblemBuilder(library, name, below["problem"]).imported.callable, type)


def _preferences(given: Any) -> list[Preference]:
    if not isinstance(given, list | None):
        raise values.refusal("solve.prefer", given, "a list, such as [{algorithms: ts}]")
    preferences = []
    for entry in given or ():
        values.known_keys(values.section("solve.prefer", entry), ("algorithms", "when"), "prefer.")
        name = values.text("solve.prefer.algorithms", entry.get("algorithms"))
        preferences.append(Preference(name, conditions(entry.get("when"))))
    return preferences


def _large_section(given: Any) -> tuple[Tree, int]:
    if given is None:
        return {}, values.LARGEST_COUNT
    section = values.section("solve.large", given)
    values.known_keys(section, ("above", "algorithms", *_KEYS), "solve.large.")
    above = values.count("solve.large.above", section.get("above"))
    return checked_problem(without(section, "above")), above
