"""What was typed or passed, before any YAML file is read."""

import re
from dataclasses import dataclass, field, replace
from typing import Self

from runner.config.library import Library
from runner.request.values import Tree

_SEVERAL_EXPERIMENTS = re.compile(r"\+{0,2}experiment=([\w.-]+(?:,[\w.-]+)+)")


@dataclass(frozen=True)
class Invocation:
    library: Library
    keywords: Tree = field(default_factory=dict)
    """Settings from Python. Their text is literal, and their objects are as they were given."""
    overrides: tuple[str, ...] = ()
    """KEY=VALUE arguments in Hydra's grammar, which beat the keywords."""
    config_name: str | None = None
    command: tuple[str, ...] = ()
    """All that was typed."""
    call: str | None = None
    """In its place, a call from Python in brief."""

    def per_experiment(self) -> list[Self]:
        """One for each of several experiments, since their settings may differ."""
        if isinstance(names := self.keywords.get("experiment"), list):
            return [replace(self, keywords=self.keywords | {"experiment": one}) for one in names]
        for place, override in enumerate(self.overrides):
            if match := _SEVERAL_EXPERIMENTS.fullmatch(override):
                before, after = self.overrides[:place], self.overrides[place + 1 :]
                return [
                    replace(self, overrides=(*before, f"+experiment={name}", *after))
                    for name in match[1].split(",")
                ]
        return [self]
