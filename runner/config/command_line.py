"""The flags of a sweep, spelt as Hydra spells them, and `--help`, which imports no plug-in."""

from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from pathlib import Path
from textwrap import fill, shorten
from typing import NamedTuple

from problems.errors import InputError
from runner.commands import COMMANDS
from runner.config.invocation import Invocation
from runner.config.library import Library
from runner.request.keys import GridKeys, keys_of

_FLAGS = ("--help", "--cfg", "--config-dir", "--config-name", "--multirun", "--resolve")
_WIDTH = 80
_LEADING = ("experiment", "problem", "instances", "algorithms", "algorithm", "seeds")
_MORE_AXES = ("problem", "instances", "algorithm")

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
{keys}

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


class CommandLine(NamedTuple):
    invocation: Invocation
    wants_help: bool
    wants_config: bool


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
    library = Library.including(flags.config_dir)
    invocation = Invocation(library, {}, tuple(overrides), flags.config_name, tuple(arguments))
    return CommandLine(invocation, flags.help, flags.cfg is not None)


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
    heading = "Specialists (a grid skips problems without the form that one needs):"
    groups["algorithm"] = _listing(general)
    groups["specialists"] = f"\n{heading}\n{_listing(specialists)}\n" if specialists else ""
    return _TEXT.format(keys=keys_help(GridKeys), commands=_listing(COMMANDS), **groups)


def keys_help(group: type) -> str:
    """The keys of a group as `--help` lists them, with those that say what to run first."""
    lines, keys = [], keys_of(group)
    for name, key in ({name: keys[name] for name in _LEADING if name in keys} | keys).items():
        usage = "+" * (name == "experiment") + name + "=" * (key.placeholder[0] != ".")
        mark = "*" if key.is_axis or name in _MORE_AXES else " "
        start = f"  {usage + key.placeholder:<24} {mark} "
        lines.append(fill(key.help, _WIDTH, initial_indent=start, subsequent_indent=" " * 29))
    return "\n".join(lines)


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
