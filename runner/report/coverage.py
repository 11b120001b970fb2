"""How much of a grid is done, failed and missing: the table of `status` and of a dry run."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from runner.analysis.labels import differences, flattened, qualified
from runner.plan import UNLIMITED, share_of
from runner.store.failures import Failure
from runner.store.manifest import Manifest
from runner.store.reading import missing_seeds
from runner.store.seeds import StoredSeeds
from runner.text import counted, printable

_STATES = ("done", "failed", "missing")
_NAME_WIDTH = 44


def print_coverage(
    manifest: Manifest, stored: StoredSeeds, failures: Sequence[Failure], every_instance: bool
) -> None:
    """The current grid by problem and algorithm, and on request by instance too."""
    cells = [cell for cell in manifest["cells"] if cell["current"]]
    counts = _count(manifest | {"cells": cells}, stored, failures)
    problems = defaultdict(list)
    for cell in cells:
        problems[cell["problem"]].append(cell)
    for problem, own in problems.items():
        print(_heading(problem, own))
        if every_instance:
            _print_table("instance", [cell["instance"] for cell in own], own, counts)
        _print_table("algorithm", _algorithm_labels(own), own, counts)
        print()
    total = sum(counts.values(), Counter())
    index, shards = manifest["shard"]
    share = f" in shard {index}/{shards}" if shards > 1 else ""
    states = ", ".join(f"{total[state]:,} {state}" for state in _STATES)
    print(f"{counted(total.total(), 'run')} of {counted(len(cells), 'cell')}{share}: {states}.")
    if others := stored.count() - total["done"]:
        print(f"The folder also holds {counted(others, 'run')} outside this grid.")


def _count(
    manifest: Manifest, stored: StoredSeeds, failures: Sequence[Failure]
) -> dict[str, Counter[str]]:
    missing = missing_seeds(manifest, stored)
    failed = Counter(
        failure.cell_id for failure in failures if failure.seed in missing.get(failure.cell_id, ())
    )
    counts = {}
    for cell in manifest["cells"]:
        key = cell["cell_id"]
        planned = sum(len(share_of(key, range(*s), manifest["shard"])) for s in cell["seeds"])
        lacking = len(missing[key])
        counts[key] = Counter(
            done=planned - lacking, failed=failed[key], missing=lacking - failed[key]
        )
    return counts


def _heading(problem: str, cells: list[dict[str, Any]]) -> str:
    seeds = [f"{start} to {stop - 1}" for cell in cells for start, stop in cell["seeds"]]
    settings = {
        "protocol": [cell["protocol"] for cell in cells],
        "budget": ["unlimited" if c["budget"] == UNLIMITED else f"{c['budget']:,}" for c in cells],
        "time limit": [f"{cell['time_limit']:g} s" for cell in cells if cell["time_limit"]],
        "CPU limit": [f"{cell['cpu_limit']:g} s" for cell in cells if cell["cpu_limit"]],
        "memory limit": [f"{c['memory_limit']:g} GB" for c in cells if c["memory_limit"]],
        "seeds": seeds,
    }
    facts = (f"{key} {' and '.join(dict.fromkeys(own))}" for key, own in settings.items() if own)
    return printable(f"{problem}: {', '.join(facts)}")


def _algorithm_labels(cells: list[dict[str, Any]]) -> list[str]:
    variants: dict[str, dict[str, None]] = defaultdict(dict)
    for cell in cells:
        variants[cell["algorithm"]][cell["params"]] = None
    labels = {
        (name, params): qualified(name, difference)
        for name, own in variants.items()
        for params, difference in zip(own, differences(list(map(flattened, own))), strict=True)
    }
    return [labels[cell["algorithm"], cell["params"]] for cell in cells]


def _print_table(
    title: str, names: list[str], cells: list[dict[str, Any]], counts: dict[str, Counter[str]]
) -> None:
    rows: dict[str, Counter[str]] = defaultdict(Counter)
    for name, cell in zip(names, cells, strict=True):
        rows[name].update(counts[cell["cell_id"]])
    print(f"  {title:<{_NAME_WIDTH}}" + "".join(f"{state:>11}" for state in _STATES))
    for name, row in rows.items():
        figures = "".join(f"{row[state]:>11,}" for state in _STATES)
        print(f"    {printable(name):<{_NAME_WIDTH - 2}}{figures}")
