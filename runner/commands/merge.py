"""`merge DIR... --output DIR`: join output folders."""

import argparse
from pathlib import Path


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner merge",
        description="Copy the runs of several output folders into one, each run once, and write "
        "its report. The sources are only read, and merging them again adds only what is new.",
    )
    parser.add_argument("sources", metavar="DIR", nargs="+", help="output folders, such as shards")
    parser.add_argument(
        "-o", "--output", metavar="DIR", type=Path, required=True, help="new, or an output folder"
    )
    options = parser.parse_args(arguments)

    from runner.console import say
    from runner.store.merging import merge_into
    from runner.store.reading import missing_runs, output_folder, read_manifest
    from runner.store.writer import open_writer
    from runner.sweeping import show_results
    from runner.text import counted

    # A glob such as outputs/* may well include the destination.
    sources = [output_folder(name) for name in options.sources]
    sources = [source for source in sources if source.resolve() != options.output.resolve()]
    for source in sources:
        read_manifest(source)  # Refuses a newer format before anything is written.
    with open_writer(options.output) as writer:
        for source in sources:
            say(f"{source}: {counted(merge_into(writer, source), 'new run')}.")
        writer.flush()
        say(f"{options.output} now holds {counted(writer.stored.count(), 'run')}.")
        if missing := sum(missing_runs(options.output).values()):
            say(f"It still lacks {counted(missing, 'planned run')}: see 'python -m runner status'.")
        show_results(options.output)
    return 0
