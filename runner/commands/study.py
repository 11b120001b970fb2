"""`python -m runner study`: the experiments behind docs/study.md."""

from argparse import ArgumentParser
from pathlib import Path


def main(arguments: list[str]) -> int:
    parser = ArgumentParser(
        prog="python -m runner study",
        description="Find out why COMPSET works, what predicts its gain, and what beats it. "
        "It needs no file, and the same command goes on after an interrupt.",
    )
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE", help="such as seeds=5")
    parser.add_argument("--output", type=Path, default=Path("outputs/study"), metavar="FOLDER")
    options = parser.parse_intermixed_args(arguments)

    from runner.study.findings import write_findings

    print(write_findings(options.output, options.settings))
    print(f"Tables and figures: {options.output}")
    return 0
