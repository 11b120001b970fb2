"""`drop DIR`: remove runs from an output folder."""

import argparse
from collections import Counter
from pathlib import Path

from problems.errors import InputError
from runner.commands.selecting import add_selection_flags, selection_from


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner drop",
        description="Show which runs would be removed, and with --yes remove them for good. "
        "To hide runs and keep them, use report --without.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="a sweep's output folder")
    add_selection_flags(parser)
    parser.add_argument("--failed", action="store_true", help="only the records of failed runs")
    parser.add_argument("--superseded", action="store_true", help="only older revisions")
    parser.add_argument("--yes", action="store_true", help="remove them")
    options = parser.parse_args(arguments)
    if not (selection_from(options) or options.failed or options.superseded):
        raise InputError("Say what to drop, as in --algorithm NAME, --instance NAME or --failed.")

    from runner.store.dropping import drop
    from runner.store.reading import output_folder
    from runner.store.writer import open_writer

    folder = output_folder(options.folder)
    if not options.yes:
        if any(_show_choice(folder, options)):
            print("Nothing was removed. To remove these, add --yes.")
        return 0
    with open_writer(folder) as writer:
        if any(choice := _show_choice(folder, options)):
            drop(writer, *choice)
            print("Removed. A sweep whose grid still holds them would run them again.")
        if (folder / "report.html").exists():
            from runner.report.writing import write_report

            print(f"Report: {write_report(folder)}")
    return 0


def _show_choice(folder: Path, options: argparse.Namespace) -> tuple[set[str], set[str]]:
    """Print and return the cells to remove, and those whose failures go."""
    from runner.analysis.blocks import grouped
    from runner.analysis.collecting import COLUMNS, collect_samples
    from runner.analysis.counting import superseded_cells
    from runner.analysis.labels import differences, flattened, qualified
    from runner.analysis.selection import check_selection, is_selected, pairs_in
    from runner.analysis.view import planned_cells, read_view
    from runner.console import some_of
    from runner.store.reading import read_batches, read_errors, read_manifest
    from runner.text import counted, printable

    manifest = read_manifest(folder)
    selection = read_view(folder).as_stored(selection_from(options))
    samples = collect_samples(read_batches(folder, COLUMNS))
    known = {c.cell_id: c for c in [*(s.cell for s in samples), *planned_cells(manifest)]}
    check_selection(list(known.values()), pairs_in(selection))
    stored = Counter({sample.cell.cell_id: sample.runs for sample in samples})
    failed = Counter(error["cell_id"] for error in read_errors(folder))
    chosen = {key for key, cell in known.items() if is_selected(cell, selection)}
    if options.superseded:
        chosen &= superseded_cells(manifest)
    if options.failed:
        chosen &= failed.keys()
    # Under --failed, a cell goes only if nothing else would be left of it.
    whole = {key for key in chosen if not (options.failed and stored[key])}

    for name, cells in sorted(grouped(known.values(), lambda cell: cell.algorithm).items()):
        settings = [flattened(c.params) | {"revision": c.algorithm_revision} for c in cells]
        labels = dict(zip(cells, differences(settings), strict=True))
        listed = grouped((cell for cell in cells if cell.cell_id in chosen), labels.__getitem__)
        for difference, own in sorted(listed.items()):
            runs = sum(stored[cell.cell_id] for cell in own if cell.cell_id in whole)
            failures = sum(failed[cell.cell_id] for cell in own)
            instances = counted(len({cell.instance_hash for cell in own}), "instance")
            amount = f"{counted(runs, 'stored run')} and {failures:,} failed, on {instances}"
            print(printable(f"{qualified(name, difference)}: {amount}"))
    staying = {known[key].algorithm for key in stored.keys() - whole}
    if flattered := sorted(staying & {known[key].algorithm for key in chosen if failed[key]}):
        print(printable(f"Without its failures, {some_of(flattered)} will look better in reports."))
    kept = stored.total() - sum(stored[key] for key in whole)
    print(f"That leaves {counted(kept, 'stored run')}." if chosen else "Nothing matches.")
    return whole, chosen
