"""`status DIR`: done, failed and missing runs."""

import argparse

_FAILURES_SHOWN = 10


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner status",
        description="Count the done, failed and missing runs of a folder's latest grid. "
        "It only reads, so it also works during a sweep.",
    )
    parser.add_argument("folder", metavar="DIR", help="a sweep's output folder")
    parser.add_argument("--instances", action="store_true", help="also count by instance")
    options = parser.parse_args(arguments)

    from runner.report.coverage import print_coverage
    from runner.store.lock import is_locked
    from runner.store.reading import open_failures, output_folder, read_manifest, stored_seeds
    from runner.text import printable

    folder = output_folder(options.folder)
    manifest = read_manifest(folder)
    stored = stored_seeds(folder)
    failures = open_failures(folder, stored)
    print_coverage(manifest, stored, failures, every_instance=options.instances)
    current = {cell["cell_id"] for cell in manifest["cells"] if cell["current"]}
    for failure in [each for each in failures if each.cell_id in current][:_FAILURES_SHOWN]:
        print(printable(f"Failed: {failure}"))
    if is_locked(folder):
        print("A sweep is running in this folder.")
    return 0
