"""`python -m runner check`: hold plug-ins to the contract that built-in code keeps."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

_DESCRIPTION = """\
Test a problem or an algorithm against built-in partners: one seed gives one
trace, the budget is exact, an incremental utility equals the one from scratch,
and compiled code equals uncompiled. A fault is shown with a counter-example,
and the exit code is 1."""

_EXAMPLES = """\
examples:
  python -m runner check --config-dir mine             every plug-in in mine/
  python -m runner check max_cut --config-dir mine 'instances=[small.clq]'
  python -m runner check ts algorithm.ts.tenure=0"""


def main(arguments: list[str]) -> int:
    parser = ArgumentParser(
        prog="python -m runner check",
        usage="%(prog)s [NAME ...] [--config-dir DIR] [KEY=VALUE ...]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "words",
        metavar="NAME or KEY=VALUE",
        nargs="*",
        help="what to test; and instances, format, problem.KEY or algorithm.NAME.KEY",
    )
    parser.add_argument(
        "--config-dir", "-cd", metavar="DIR", action="append", default=[], help="plug-ins"
    )
    options = parser.parse_intermixed_args(arguments)

    from algorithms.contract import Violation, check
    from algorithms.function import with_data
    from problems.errors import InputError
    from runner.blame import blaming
    from runner.checking import pairs_to_check
    from runner.config.library import Library
    from runner.text import printable

    library = Library.including(options.config_dir)
    failed = set()
    for pair in pairs_to_check(library, options.words):
        if pair.tested in failed:
            continue  # One counter-example is enough.
        print(printable(f"{pair}: "), end="", flush=True)
        try:
            with blaming(pair.instance.files + pair.algorithm.files, "being checked"):
                problem, algorithm = pair.instance.problem, pair.algorithm.built
                check(problem, with_data(algorithm, problem, pair.instance.data))
        except (Violation, InputError) as error:
            print(f"FAILED\n{error}")
            if pair.is_weighted:
                print("Use problem.weights, or have `declines` give a reason where it is not None.")
            failed.add(pair.tested)
        else:
            print("ok")
    print(f"Failed: {', '.join(sorted(failed))}." if failed else "All checks passed.")
    return 1 if failed else 0
