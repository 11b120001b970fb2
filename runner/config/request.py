"""The flags of a sweep's command line, spelt as Hydra spells them."""

import re
from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from problems.errors import InputError
from runner.config.library import Library

_FLAGS = ("--help", "--cfg", "--config-dir", "--config-name", "--multirun", "--resolve")
_SEVERAL_EXPERIMENTS = re.compile(r"\+{0,2}experiment=([\w.-]+(?:,[\w.-]+)+)")


@dataclass(frozen=True)
class Request:
    overrides: tuple[str, ...] = ()
    library: Library = Library()  # noqa: RUF009 (frozen)
    config_name: str | None = None
    wants_help: bool = False
    wants_config: bool = False
    arguments: tuple[str, ...] = ()
    """All that was typed."""

    def per_experiment(self) -> list[Self]:
        """`+experiment=a,b` stands for a sweep of each, since their settings may differ."""
        for override in self.overrides:
            if match := _SEVERAL_EXPERIMENTS.fullmatch(override):
                return [
                    replace(
                        self,
                        overrides=tuple(
                            f"+experiment={name}" if other == override else other
                            for other in self.overrides
                        ),
                    )
                    for name in match[1].split(",")
                ]
        return [self]


def parse_request(arguments: Sequence[str]) -> Request:
    parser = ArgumentParser(prog="python -m runner", add_help=False, allow_abbrev=False)
    parser.add_argument("--help", "-h", action="store_true")
    parser.add_argument("--cfg", "-c", choices=["job", "all"])
    parser.add_argument("--config-dir", "-cd", "--config-path", "-cp", action="append", default=[])
    parser.add_argument("--config-name", "-cn")
    # Every sweep is a multirun, and every printed config is resolved.
    parser.add_argument("--multirun", "-m", "--run", "-r", "--resolve", action="store_true")
    flags, overrides = parser.parse_known_args(arguments)
    for override in overrides:
        if override.startswith("-"):
            flag = override.partition("=")[0]
            key = flag.lstrip("-").replace("-", "_")
            raise InputError(
                f"Unknown flag {flag}. Settings take no dashes: write {key}=VALUE. "
                f"The flags are {', '.join(_FLAGS)}."
            )
    return Request(
        tuple(overrides),
        Library.including(flags.config_dir),
        flags.config_name,
        flags.help,
        flags.cfg is not None,
        tuple(arguments),
    )
