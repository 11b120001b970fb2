"""A problem or an algorithm as it was asked for: its code, and the values for its parameters."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from runner.request.values import Tree

HIDDEN = "builtin-"
"""Starts the name of a built-in whose own name a user has taken."""
INNER = "search"
"""The parameter by which an algorithm wraps another. It is then named `<wrapper>_<inner>`."""


@dataclass(frozen=True)
class Code:
    """A class, a function or an algorithm object, with the revision that its runs are keyed by."""

    definition: Any
    revision: str
    target: str | None = None
    """The `_target_` that names it. None if it was given in Python."""
    files: tuple[Path, ...] = ()
    """The user's source files, which workers need."""
    modules: frozenset[str] = frozenset()
    """For what was given in Python, the user's modules that it reaches."""
    meaning: str = ""
    """Like the revision, but blind to comments."""


@dataclass(frozen=True)
class Component:
    name: str
    """As it was typed, such as `compset_ts`."""
    section: str
    """The name under which its parameters are set, such as `compset`."""
    code: Code
    parameters: Tree
    """Any of them may be an axis."""
    defaults: Tree = field(default_factory=dict)
    """What its own file says, which tells a list that is one value from an axis."""
    inner: tuple["Component", ...] = ()
    """The search that an algorithm wraps: one, or several objects that share a name."""
    base: str | None = None
    """The name of that search, by which the report pairs the two."""
    folders: tuple[Path, ...] = ()
    """Where an outside program's relative paths start."""
    objects: tuple[Any, ...] = ()
    """Problems that were given ready-made. Each is an instance, and `code` is their class."""
    hides_built_in: bool = False
    """Whether it is the user's, and has taken the name of one of ours."""
    revisions: dict[str, str] = field(default_factory=dict, compare=False)
    """By meaning, the revision under which code first ran. A request's components share it."""

    @property
    def revision(self) -> str:
        return self.first_revision(self.code.meaning, self.code.revision)

    def first_revision(self, meaning: str, revision: str) -> str:
        """The revision that the runs are stored under, so that a new comment repeats none."""
        is_plain = meaning in ("", revision)
        return revision if is_plain else self.revisions.setdefault(meaning, revision)

    def parts(self) -> Iterator["Component"]:
        """Itself, and then whatever it wraps."""
        yield self
        for each in self.inner:
            yield from each.parts()


def shown_name(name: str) -> str:
    """The name in the results. A hidden built-in keeps its own there, and so its run ids."""
    return name.replace(HIDDEN, "")
