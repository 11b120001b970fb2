"""`pack DIR`: put a study into one archive for its readers."""

import argparse
from pathlib import Path


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner pack",
        description="Write one archive with the rows, the report, the configuration, your plug-ins "
        "and instance files, the versions, and the commands that check and repeat the study.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="a sweep's output folder")
    parser.add_argument("--to", metavar="FILE", type=Path, help="the archive (default: DIR.tar.gz)")
    parser.add_argument(
        "--no-instances", action="store_true", help="list your instance files, and leave them out"
    )
    options = parser.parse_args(arguments)

    from runner.packing.archive import pack

    print(f"Packed: {pack(options.folder, options.to, not options.no_instances)}")
    return 0
