"""`python -m runner solve`: the best subset for one file."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from pathlib import Path

_OVERRIDE = re.compile(r"\+*(problem|algorithm|protocol)[\w.]*=")
_EXAMPLES = """\
examples:
  python -m runner solve max_clique graph.clq --time 10
  python -m runner solve knapsack mknap1.txt:3 --json
  python -m runner solve sat f.cnf --algorithm ts algorithm.ts.tenure=12

Ctrl-C prints the best subset so far."""


def main(arguments: list[str]) -> int:
    options = _parse(arguments)

    from runner.config.plugins import blaming
    from runner.solving.search import search_all
    from runner.solving.solution import as_json, as_text
    from runner.solving.tasks import prepare

    tasks = prepare(
        options.problem,
        options.file,
        budget=options.budget,
        time=options.time,
        seed=options.seed,
        algorithm=options.algorithm,
        optimum=options.optimum,
        format=options.format,
        overrides=options.overrides,
        config_dirs=options.config_dir,
    )
    with blaming([file for task in tasks for file in task.cell.files], "searching"):
        for index, solution in enumerate(search_all(tasks)):
            text = as_json(solution) if options.json else "\n" * (index > 0) + as_text(solution)
            print(text, flush=True)
            if solution.ended_by == "interrupted":
                raise KeyboardInterrupt
    return 0


def _parse(arguments: list[str]) -> Namespace:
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
    add("--budget", metavar="N", type=number, help="evaluations for each instance")
    add("--time", metavar="S", type=number, help="seconds for each (3 without --budget)")
    add("--seed", metavar="N", type=number, default=0, help="default 0")
    add("--algorithm", metavar="A", help="default: the problem's own choice")
    add("--optimum", metavar="X", type=number, help="stop at this objective")
    add("--format", metavar="F", help="read the file as this format")
    add("--config-dir", "-cd", metavar="DIR", action="append", default=[], help="plug-ins")
    add("--json", action="store_true", help="print one JSON object, a line per instance")
    options = parser.parse_intermixed_args(arguments)
    # A plug-in function has no file, so its first override lands there.
    first = options.file or ""
    if _OVERRIDE.match(first) and not Path(first).exists():
        options.file, options.overrides = None, [first, *options.overrides]
    return options


def number(text: str) -> float:
    """argparse quotes this name, as in "invalid number value"."""
    return int(text) if text.isdecimal() else float(text)
