"""`python -m runner solve`: the best subset for one file."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from pathlib import Path

from problems.errors import InputError

_OVERRIDE = re.compile(r"\+*[A-Za-z][\w.]*=")
_SIZES = ("size", "min_size", "max_size")
_ELEMENTS = ("include", "exclude", "start")
_READING = ("columns", "header", "encoding", "capacity")
_FLAG_FOR = {
    **{key: key for key in ("budget", "time", "seed", "optimum", "algorithm", "workers")},
    **{key: key for key in ("answers", "output", "executor", "labels")},
    **{"time_limit": "time", "cpu_limit": "time", "algorithms": "algorithm"},
    **{"first_seed": "seed", "on_error": "on-error"},
}
"""Keys of a sweep or of Python's `solve` that are options here."""
_EXAMPLES = """\
examples:
  python -m runner solve max_clique graph.clq --time 10 --workers 4
  python -m runner solve knapsack mknap1.txt:3 --max-size 5 --exclude 1,2 --json
  python -m runner solve sat f.cnf --competition > f.sol
  python -m runner solve sat f.cnf --algorithm ts algorithm.ts.tenure=12

Ctrl-C prints the best subset so far."""


def main(arguments: list[str]) -> int:
    options = _parse(arguments)

    from runner.config.plugins import blaming
    from runner.solving.options import SolveOptions
    from runner.solving.records import competition_text
    from runner.solving.search import search_all
    from runner.solving.solution import as_json, as_text
    from runner.solving.tasks import prepare

    given = vars(options)
    tasks = prepare(
        options.problem,
        options.file,
        budget=options.budget,
        time=options.time,
        seed=options.seed,
        algorithm=options.algorithm,
        optimum=options.optimum,
        constraints={key: given[key] for key in (*_SIZES, *_ELEMENTS)},
        maximise=options.maximise,
        labels=options.labels,
        manner=SolveOptions(**{key: given[key] for key in SolveOptions.__dataclass_fields__}),
        format=options.format,
        reading={key: given[key] for key in _READING},
        overrides=options.overrides,
        config_dirs=options.config_dir,
    )
    with blaming([file for task in tasks for file in task.cell.files], "searching"):
        for index, solution in enumerate(search_all(tasks)):
            if options.competition:
                text = competition_text(tasks[index].cell.instance, solution.indices).rstrip("\n")
            else:
                text = as_json(solution) if options.json else "\n" * (index > 0) + as_text(solution)
            print(text, flush=True)
            if solution.ended_by == "interrupted":
                raise KeyboardInterrupt
    return 0


def _parse(arguments: list[str]) -> Namespace:
    options = _parser().parse_intermixed_args(arguments)
    # A plug-in function has no file, so its first override lands there.
    first = options.file or ""
    if _OVERRIDE.match(first) and not Path(first).exists():
        options.file, options.overrides = None, [first, *options.overrides]
    for override in options.overrides:
        key, equals, value = override.lstrip("+").partition("=")
        if equals and key in _FLAG_FOR:
            flag = f"--{_FLAG_FOR[key]} {value.strip('[]')}"
            raise InputError(f"solve takes {key} as an option. Did you mean {flag}?")
    return options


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
    add("file", metavar="FILE", nargs="?", help="or a catalogue name, or a generator spec")
    add("overrides", metavar="KEY=VALUE", nargs="*", help="problem.KEY or algorithm.NAME.KEY")
    add("--budget", metavar="N", type=number, help="evaluations, or moves, for each instance")
    add("--time", metavar="S", type=number, help="seconds for each (3 without --budget)")
    add("--seed", metavar="N", type=number, default=0, help="default 0")
    add("--algorithm", metavar="A", help="default: the one that suits the instance")
    add("--optimum", metavar="X", type=number, help="stop at this objective")
    add("--workers", metavar="N", type=number, default=1, help="cores to use")
    add("--config-dir", "-cd", metavar="DIR", action="append", default=[], help="plug-ins")

    group = parser.add_argument_group("the answer")
    add = group.add_mutually_exclusive_group().add_argument
    add("--json", action="store_true", help="print one JSON object, a line per instance")
    add("--competition", action="store_true", help="print it as the field's checkers read it")
    add = group.add_argument
    add("--answers", metavar="N", type=number, default=1, help="the N best distinct subsets")
    add("--labels", metavar="A,B", type=_names, help="the elements' names")
    add("--quiet", dest="progress", action="store_false", help="show no progress")

    add = parser.add_argument_group("constraints").add_argument
    add("--size", metavar="K", type=number, help="exactly K elements")
    add("--min-size", metavar="K", type=number, help="at least K")
    add("--max-size", metavar="K", type=number, help="at most K")
    add("--include", metavar="A,B", type=_names, help="these are in")
    add("--exclude", metavar="A,B", type=_names, help="these are out")
    add("--start", metavar="A,B", type=_names, help="the first subset")

    add = parser.add_argument_group("reading the file").add_argument
    add("--format", metavar="F", help="read it as this format")
    add("--columns", metavar="A,B", help="the columns to use")
    add("--header", metavar="true|false", help="whether its first line holds titles")
    add("--encoding", metavar="E", help="such as cp1251")
    add("--capacity", metavar="C", help="of a knapsack whose file has none")

    add = parser.add_argument_group("a plug-in function").add_argument
    add("--maximise", action="store_true", help="higher is better")
    add("--output", metavar="FILE", help="keep its calls here, and resume from them")
    add("--noisy", action="store_true", help="evaluate the leaders again, and give their means")
    add("--on-error", metavar="stop|worst", default="stop", help="after NaN or an exception")
    add("--executor", metavar="local|ray", default="local", help="where the workers are")
    add("--address", metavar="A", help="a Ray cluster to join")
    return parser


def number(text: str) -> float:
    """argparse quotes this name, as in "invalid number value"."""
    return int(text) if text.isdecimal() else float(text)


def _names(text: str) -> list[str]:
    listed = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [name.strip() for name in listed.split(",") if name.strip()]
