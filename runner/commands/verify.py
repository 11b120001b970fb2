"""`verify DIR`: check what is stored."""

import argparse
from pathlib import Path

from problems.errors import InputError

_FINDINGS_SHOWN = 20


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner verify",
        description="Check that no stored part has changed, score every solution again from "
        "scratch, and replay a sample of runs. The instances and plug-ins are loaded as the "
        "folder's configs name them. The exit code is 1 if anything is wrong.",
    )
    parser.add_argument("folder", metavar="DIR", help="the output folder of a sweep or a tuning")
    parser.add_argument("--sample", type=int, default=20, metavar="N", help="runs to replay (20)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="picks the sample (0)")
    options = parser.parse_args(arguments)
    if options.sample < 0:
        parser.error("--sample cannot be negative")

    from runner.store.manifest import MANIFEST, TEST, TRAINING

    inner = [Path(options.folder, name) for name in (TRAINING, TEST)]
    of_tuning = [] if Path(options.folder, MANIFEST).exists() else list(filter(Path.is_dir, inner))
    codes = []
    for folder in of_tuning or [Path(options.folder)]:
        print(f"{folder}:\n" * bool(of_tuning), end="")
        codes.append(_verify(folder, options))
    return max(codes)


def _verify(path: Path, options: argparse.Namespace) -> int:
    from runner.store.reading import output_folder
    from runner.text import counted, printable
    from runner.verification.audit import audit

    folder = output_folder(path)
    result = audit(folder, options.sample, options.seed)
    for finding in result.findings[:_FINDINGS_SHOWN]:
        print(printable(finding))
    print(
        f"{counted(result.runs, 'run')} checked, {result.rescored:,} re-scored, "
        f"{result.replayed:,} replayed."
    )
    if result.findings:
        print(f"FAILED: {counted(len(result.findings), 'fault')} in {folder}.")
        return 1
    for name, count in result.only_rescored.items():
        why = result.lost.get(name, "it was given in Python, or has changed since.")
        print(printable(f"{counted(count, 'run')} of {name} could not be replayed: {why}"))
    if skipped := result.runs - result.rescored:
        reason = result.obstacle or "The instance, plug-in or revision has changed since."
        shortfall = f"{counted(skipped, 'run')} could not be re-scored or replayed. {reason}"
        if not result.rescored:
            raise InputError(shortfall)
        print(shortfall)
    print("OK: no fault found.")
    return 0
