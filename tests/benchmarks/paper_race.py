"""The tables of docs/paper_race.md, with the instances that adaptive was tuned on set apart.

python -m runner +experiment=paper_race
python -m tests.benchmarks.paper_race
"""

import argparse
from collections import defaultdict
from statistics import geometric_mean

import runner
from runner import analysis
from runner.config.keywords import invocation_of
from runner.config.settings import read_request

PAPERS = ("shc", "compset_shc", "ts", "compset_ts", "sa")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", default="outputs/paper_race")
    runs = runner.load(parser.parse_args().folder)
    development = read_request(invocation_of({"experiment": "paper_race_development"}))
    tuned = {each.problem.name: set(each.instances) for each in development.problems}
    timed = matches(runs, "seconds")

    heading("problem", "rival", "all", "tuned on", "the rest", "better", "worse", "in CPU time")
    shown = []
    for problem, rivals in matches(runs, "evaluations").items():
        for rival in (min(PAPERS, key=lambda name: speed(rivals[name])), "ils"):
            rows = rivals[rival]
            seen = [row for row in rows if row["instance"] in tuned[problem]]
            parts = rows, seen, [row for row in rows if row not in seen], timed[problem][rival]
            *speeds, in_time = (f"{speed(part):.1f}" if part else "-" for part in parts)
            counts = [sum(row["verdict"] == each for row in rows) for each in ("better", "worse")]
            line(f"`{problem}`", f"`{rival}`", *speeds, *counts, in_time)
            shown += rows

    print()
    heading("problem", "instance", "rival", "speed", "verdict")
    for row in sorted(shown, key=lambda row: speed([row]))[:8]:
        names = f"`{row['problem']}`", row["instance"], f"`{row['baseline']}`"
        line(*names, f"{speed([row]):.2f}", row["verdict"])


def matches(runs, cost):
    found = defaultdict(lambda: defaultdict(list))
    for row in analysis.compare(runs, focus="adaptive", cost=cost).to_pylist():
        found[row["problem"]][row["baseline"]].append(row)
    return found


def speed(rows):
    # Where neither side has a success, both are charged the budget.
    return geometric_mean(row["speedup"] or 1 for row in rows)


def heading(*names):
    line(*names)
    line(*["---"] * len(names))


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |")


if __name__ == "__main__":
    main()
