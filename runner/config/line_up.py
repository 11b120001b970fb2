"""The algorithms that one problem's part of a sweep names."""

from collections.abc import Sequence

from runner.config.contenders import Contender, Roster
from runner.config.library import Library
from runner.config.notes import Tell
from runner.config.part import Part
from runner.config.trees import Tree


def line_up(library: Library, part: Part) -> list[Contender]:
    roster = Roster(library, part.algorithm)
    return [contender for name in part.algorithms for contender in roster.build(name)]


def sections_used(library: Library, part: Part) -> list[str]:
    roster = Roster(library, part.algorithm)
    return [own for name in part.algorithms for own in roster.sections_of(name)]


def check_idle_parameters(library: Library, parts: Sequence[Part], typed: Tree, tell: Tell) -> None:
    """Parameters typed for an algorithm that does not run."""
    used = {own for part in parts for own in sections_used(library, part)}
    for own in typed.get("algorithm", {}):
        if own not in used:
            Roster(library, parts[0].algorithm).check_names(own)
            tell(f"algorithm.{own} is set, but {own} is not among the algorithms.")
