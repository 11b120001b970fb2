"""The flags of a sweep, spelt as Hydra spells them, and `--help`, which imports no plug-in."""

import re
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from textwrap import shorten
from typing import Any, Self

from problems.errors import InputError
from runner.commands import COMMANDS
from runner.config.library import Library

_FLAGS = ("--help", "--cfg", "--config-dir", "--config-name", "--multirun", "--resolve")
_SEVERAL_EXPERIMENTS = re.compile(r"\+{0,2}experiment=([\w.-]+(?:,[\w.-]+)+)")
_WIDTH = 80

_TEXT = """\
Compare search algorithms on subset-selection problems.

usage: python -m runner KEY=VALUE ...    run a sweep; the same again resumes it
       python -m runner COMMAND --help   any of the commands below
       compset-runner ...                the same as python -m runner

A sweep runs each algorithm on each instance with each seed, stores a row per
run as Parquet, and ends with a table and report.html. Try:

  python -m runner +experiment=vertex_cover seeds=5 budget=1e5
  python -m runner problem=max_clique 'instances=[graphs/*.clq]' dry_run=true
  python -m runner +experiment=sat 'algorithms=[ts,compset_ts]' \\
      'algorithm.ts.tenure=[3,5,9]' output=outputs/tenure
  python -m runner solve vertex_cover my_graph.txt

Keys (* a list becomes an axis of the grid; quote lists for the shell):
  +experiment=NAME        a ready grid, which the other keys narrow or change
  problem=NAME          * what to search
  problem.KEY=VALUE     * a parameter of the problem
  instances=[...]       * catalogue names, files, folders, globs, generators
  format=NAME             read files as this format, rather than by content
  columns=[A,B]           of a table; also header=, encoding= and capacity=
  optima=FILE.csv         targets for your instances; or optima.NAME=VALUE
  size=K                * only subsets of this size; also min_size, max_size
  include=[...]           elements forced in; also exclude, and start
  algorithms=[...]      * default: the paper's five
  algorithm.NAME.KEY=V  * a parameter, which reaches the wrapped search too
  protocol=NAME         * fair (default) or published (the paper's restarts)
  seeds=N first_seed=N    runs per cell, and the first seed (default 20 and 0)
  budget=N              * evaluations or moves per run (default 1e6), or null
  time_limit=SECONDS      per run; results then depend on the machine
  cpu_limit=SECONDS       of a run's own CPU time; lifts the default budget
  focus=NAME              the report tests this algorithm against every other
  output=FOLDER           default: outputs/<experiment or problem>
  executor=ray|local      Ray (default), or threads, which start at once
  executor=slurm          SLURM jobs, with executor.jobs, .cpus and .time
  executor.workers=N      default: every CPU that this process may use
  executor.address=ADDR   join a running Ray cluster
  shard=I/N               run only share I of N, counting from 0
  max_failures=N          give up after this many failed runs (default 100)
  dry_run=true            show the grid and what is missing; run nothing

Flags:
  --cfg job               print every setting and parameter; run nothing
  --config-dir FOLDER     add your own problem/, algorithm/ or experiment/ YAML
  --multirun              accepted but not needed: KEY=1,2,3 is always a list
  --version               print the release

Commands:
{commands}

Experiments:
{experiment}

Problems:
{problem}

Algorithms:
{algorithm}
{specialists}
RUNNER_INSTANCES lists folders with catalogue files. RUNNER_OFFLINE=1 forbids
downloads. Exit codes: 0 done, 1 some runs failed, 2 bad input, 130 interrupted."""


@dataclass(frozen=True)
class CommandLine:
    overrides: tuple[str, ...] = ()
    library: Library = Library()  # noqa: RUF009 (frozen)
    config_name: str | None = None
    wants_help: bool = False
    wants_config: bool = False
    arguments: tuple[str, ...] = ()
    """All that was typed."""
    keywords: dict[str, Any] = field(default_factory=dict)
    """From Python: a layer of settings, below the overrides."""
    call: str | None = None
    """From Python: the call in brief."""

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


def parse_command_line(arguments: Sequence[str]) -> CommandLine:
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
    return CommandLine(
        tuple(overrides),
        Library.including(flags.config_dir),
        flags.config_name,
        flags.help,
        flags.cfg is not None,
        tuple(arguments),
    )


def help_text(library: Library) -> str:
    groups = {
        group: _listing(dict(_entry(path) for path in library.files(group).values()))
        for group in ("experiment", "problem")
    }
    general: dict[str, str] = {}
    specialists: dict[str, str] = {}
    for path in library.files("algorithm").values():
        is_special = b"_target_: algorithms.specialists." in path.read_bytes()
        (specialists if is_special else general).update([_entry(path)])
    heading = "Specialists (a grid skips the problems that one does not serve):"
    groups["algorithm"] = _listing(general)
    groups["specialists"] = f"\n{heading}\n{_listing(specialists)}\n" if specialists else ""
    return _TEXT.format(commands=_listing(COMMANDS), **groups)


def _entry(path: Path) -> tuple[str, str]:
    """A file's name as it is typed, and its first comment."""
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    comments = (line.lstrip("# ") for line in lines if line.startswith("#"))
    summary = next((text for text in comments if not text.startswith("@package")), "")
    return path.stem + ("_<descent>" if "search: ???" in lines else ""), summary


def _listing(summaries: Mapping[str, str]) -> str:
    lines = []
    for name, summary in summaries.items():
        start = f"  {name:<18} "
        room = max(_WIDTH - len(start), 4)
        lines.append((start + shorten(summary, room, placeholder="...")).rstrip())
    return "\n".join(lines)
