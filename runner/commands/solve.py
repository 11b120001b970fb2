"""`python -m runner solve`: the best subset for one file."""

import re
from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path
from signal import SIGINT, SIGTERM
from typing import Any

from problems.errors import InputError
from runner.request import keys
from runner.request.keys import Key, keys_of

_OVERRIDE = re.compile(r"\+*[A-Za-z][\w.]*=")
_FLAG_FOR = {
    **{
        key: key for key in (*keys_of(keys.SearchKeys), "optimum", "output", "executor", "on_error")
    },
    **dict.fromkeys(["time_limit", "cpu_limit"], "time"),
    **{"algorithms": "algorithm", "first_seed": "seed"},
}
"""Keys of a sweep or of Python's `solve` that are options here."""
_EXIT_CODES = {"UNKNOWN": 0, "SATISFIABLE": 10, "UNSATISFIABLE": 20, "OPTIMUM FOUND": 30}
_TERMINATED = 143
_EXAMPLES = """\
examples:
  python -m runner solve max_clique graph.clq --time 10 --workers 4
  python -m runner solve knapsack mknap1.txt:3 --max-size 5 --exclude 1,2 --json
  python -m runner solve sat f.cnf --competition > f.sol
  python -m runner solve sat f.cnf --algorithm ts algorithm.ts.tenure=12

Ctrl-C and SIGTERM print the best subset so far."""


def main(arguments: list[str]) -> int:
    given = _parse(arguments)
    wants_json, wants_competition = given.pop("json"), given.pop("competition")
    wants_exit_codes = given.pop("exit_codes")

    from runner.blame import blaming
    from runner.interruption import noting_signals
    from runner.solving.records import competition_status, competition_text
    from runner.solving.search import search_all
    from runner.solving.solution import as_json, as_text
    from runner.solving.tasks import prepare

    tasks = prepare(**given)
    files = [file for task in tasks for file in task.cell.files]
    with blaming(files, "searching"), noting_signals(SIGINT, SIGTERM) as interrupted:
        for index, solution in enumerate(search_all(tasks, interrupted)):
            instance = tasks[index].cell.instance
            status = competition_status(instance, solution)
            if wants_competition:
                text = competition_text(instance, solution.indices, status).rstrip("\n")
            else:
                text = as_json(solution) if wants_json else "\n" * (index > 0) + as_text(solution)
            print(text, flush=True)
    if wants_exit_codes:
        return _EXIT_CODES[status]
    if interrupted.happened and not interrupted.by_sigterm:
        raise KeyboardInterrupt
    return _TERMINATED if interrupted.happened else 0


def _parse(arguments: list[str]) -> dict[str, Any]:
    options = _parser().parse_intermixed_args(arguments)
    # A plug-in function has no file, so its first override lands there.
    first = options.source or ""
    if _OVERRIDE.match(first) and not Path(first).exists():
        options.source, options.overrides = None, [first, *options.overrides]
    for override in options.overrides:
        key, equals, value = override.lstrip("+").partition("=")
        if equals and key in _FLAG_FOR:
            flag = f"{_flag(_FLAG_FOR[key])} {value.strip('[]')}"
            raise InputError(f"solve takes {key} as an option. Did you mean {flag}?")
    return vars(options)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="python -m runner solve",
        usage="%(prog)s PROBLEM FILE [options] [KEY=VALUE ...]",
        description="Find the best subset for a file, and print it in the file's own ids.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="one of those in python -m runner --help")
    add("source", metavar="FILE", nargs="?", help="or a catalogue name, or a generator spec")
    add("overrides", metavar="KEY=VALUE", nargs="*", help="problem.KEY or algorithm.NAME.KEY")
    add("--config-dir", "-cd", metavar="DIR", action="append", default=[], help="plug-ins")
    add("--quiet", dest="progress", action="store_false", help="show no progress")
    add("--exit-codes", action="store_true", help="10 feasible, 20 infeasible, 30 optimal, else 0")
    add("--optimum", **_described(keys_of(keys.CallKeys)["optimum"]))
    add = parser.add_mutually_exclusive_group().add_argument
    add("--json", action="store_true", help="print one JSON object, a line per instance")
    add("--competition", action="store_true", help="print it as the field's checkers read it")
    groups = keys.SearchKeys, keys.ConstraintKeys, keys.MeaningKeys, keys.ReadingKeys
    for group in (*groups, keys.FunctionKeys):
        section = parser.add_argument_group((group.__doc__ or "").rstrip("."))
        for name, key in keys_of(group).items():
            section.add_argument(_flag(name), **_described(key))
    return parser


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _described(key: Key) -> dict[str, Any]:
    """A key as argparse takes it. The key's own check judges the value."""
    usual = {"help": key.help, "default": SUPPRESS}
    if key.default is False:
        return usual | {"action": "store_true"}
    if key.adds_up:
        usual["action"] = "append"
    read = _names if key.placeholder.startswith("[") else str if key.is_name else _number
    return usual | {"metavar": key.placeholder.strip("[]"), "type": read}


def _number(text: str) -> float | str:
    """The number that the text spells, or else the text."""
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        return text


def _names(text: str) -> list[str]:
    listed = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [name.strip() for name in listed.split(",") if name.strip()]
