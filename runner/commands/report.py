"""`python -m runner report`: rebuild the tables and the report from what is stored."""

import argparse
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from problems.errors import InputError
from runner.commands.selecting import add_selection_flags, by_key, selection_from

_LISTS = {
    "without": ("KEY=VALUE", "leave these runs out"),
    "rename": ("OLD=NEW", "show an algorithm or an instance under another name"),
    "order": ("NAME", "algorithms or instances that come first"),
    "optima": ("FILE|NAME=VALUE", "optima or best-known values. Nothing is run again"),
    "targets": ("FILE|NAME=VALUE", "likewise, values that count as a success and may be beaten"),
}
_DESIGN = {
    "columns": (
        "NAME[=HEADING]",
        "best, mean, mean_sd, median, worst, gap, successes, feasible, time_to_best or "
        "evaluations_to_best",
    ),
    "groups": ("family|size|NAME=PATTERN", "put the instances into groups"),
    "totals": ("mean|sum|wins", "rows to add below each group and the whole"),
}


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner report",
        description="Print the results that an output folder holds, and rebuild its report.html, "
        "tables.tex, CSV files and figures. The sweep may be unfinished, or still running.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="the output folder of a sweep")
    parser.add_argument("--focus", metavar="NAME", help="test this algorithm against every other")
    parser.add_argument(
        "--cost",
        choices=["evaluations", "seconds"],
        help="what speed is measured in (default: seconds wherever evaluations would be unfair)",
    )
    parser.add_argument("--pdf", action="store_true", help="also write each figure as PDF")
    parser.add_argument(
        "--iohanalyzer",
        action="store_true",
        help="also write every run's trace to DIR/iohanalyzer, for IOHanalyzer and iohinspector",
    )
    add_selection_flags(parser)
    view = parser.add_argument_group(
        "the view", "The folder remembers these, --focus, --cost and the choice of runs."
    )
    for flag, (metavar, help) in _LISTS.items():
        view.add_argument(f"--{flag}", nargs="*", action="extend", metavar=metavar, help=help)
    view.add_argument(
        "--all-revisions",
        action=argparse.BooleanOptionalAction,
        help="also show the runs of code that has been replaced",
    )
    view.add_argument(
        "--all-pairs",
        action=argparse.BooleanOptionalAction,
        help="compare every two algorithms, even if there are more than 12",
    )
    view.add_argument("--reset", action="store_true", help="first forget what is remembered")
    table = parser.add_argument_group(
        "the paper's table", "These design DIR/main_table.tex, and are remembered too."
    )
    for flag, (metavar, help) in _DESIGN.items():
        table.add_argument(f"--{flag}", nargs="*", action="extend", metavar=metavar, help=help)
    table.add_argument("--collapse", action=argparse.BooleanOptionalAction, help="a row per group")
    table.add_argument("--caption", metavar="TEXT", help="in place of the one that explains it")
    options = parser.parse_args(arguments)

    from runner.report.exports.iohanalyzer import write_iohanalyzer
    from runner.report.findings import Findings
    from runner.report.terminal import print_summary
    from runner.report.writing import MAIN_TABLE, write_findings

    findings = Findings(options.folder, **_view_keys(options))
    print_summary(findings)
    print(f"\nReport: {write_findings(findings, options.pdf)}")
    if findings.view.is_designed:
        print(f"Table:  {findings.folder / MAIN_TABLE}")
    if options.iohanalyzer:
        print(f"IOHanalyzer: {write_iohanalyzer(findings)}")
    return 0


def _view_keys(options: argparse.Namespace) -> Any:
    """A flag that is given with no words empties what is remembered for it."""
    plain = ("focus", "cost", "order", "all_revisions", "reset", "totals", "collapse", "caption")
    keys = {key: getattr(options, key) for key in (*plain, "all_pairs")}
    keys["only"] = selection_from(options) or (None if options.only is None else {})
    for key in (*_LISTS, *_DESIGN):
        if key in keys or (words := getattr(options, key)) is None:
            continue
        is_one_word = len(words) == 1 and ("=" not in words[0] or Path(words[0]).is_file())
        if key == "columns":
            keys[key] = {name: text for name, _, text in (word.partition("=") for word in words)}
        elif key == "rename":
            keys[key] = dict(_split("--rename", word) for word in words)
        elif is_one_word and key != "without":
            keys[key] = words[0]
        elif key in ("without", "groups"):
            keys[key] = by_key(f"--{key}", words)
        else:
            keys[key] = {name: _number(v) for name, v in (_split(f"--{key}", w) for w in words)}
    return keys


def _split(flag: str, word: str) -> tuple[str, str]:
    """At the first = outside brackets, since a label such as `ts (tenure=3)` holds one itself."""
    if not (found := re.fullmatch(r"((?:\(.*?\)|[^=(])+)=(.+)", word)):
        raise InputError(f"{flag} takes NAME=VALUE, but got {word!r}.")
    return found[1], found[2]


def _number(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text  # It is refused with its instance's name.
