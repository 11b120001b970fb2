"""`python -m tests.chaos`: kill drivers, workers and nodes at random, and check every row."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.chaos.cluster import Cluster
from tests.chaos.host import obstacle
from tests.chaos.kills import Chaos


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.chaos", description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if reason := obstacle():
        sys.exit(f"The chaos run {reason}.")
    with tempfile.TemporaryDirectory() as name:
        folder, private = Path(name), Path(name, "private")
        private.mkdir()
        with Cluster(private) as cluster:
            chaos = Chaos(cluster, folder, private, options.seed, partial(print, flush=True))
            kills = chaos.run(options.kills)
    print("Kills:", ", ".join(f"{count} {victim}" for victim, count in sorted(kills.items())))


if __name__ == "__main__":
    main()
