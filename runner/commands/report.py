"""`python -m runner report`: rebuild the tables and the report from what is stored."""

import argparse
from pathlib import Path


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
    options = parser.parse_args(arguments)

    from runner.report.exports.iohanalyzer import write_iohanalyzer
    from runner.report.terminal import print_summary
    from runner.report.writing import write_report

    print_summary(options.folder, focus=options.focus, cost=options.cost)
    print(f"\nReport: {write_report(options.folder, options.focus, options.cost, options.pdf)}")
    if options.iohanalyzer:
        print(f"IOHanalyzer: {write_iohanalyzer(options.folder)}")
    return 0
