"""`python -m tests.chaos`: kill drivers, workers and nodes at random, and check every row."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.chaos.aimed import AimedChaos
from tests.chaos.cluster import Cluster
from tests.chaos.host import obstacle
from tests.chaos.kills import Chaos


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.chaos", description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--on-ray", type=int, metavar="N", help="how many of them; default: 6%%")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    on_ray = options.kills * 6 // 100 if options.on_ray is None else options.on_ray
    if on_ray and (reason := obstacle()):
        sys.exit(f"The chaos run {reason}. With --on-ray 0 it does without.")
    tell = partial(print, flush=True)
    with tempfile.TemporaryDirectory() as name:
        kills = AimedChaos(Path(name), options.seed, tell).run(options.kills - on_ray)
    if on_ray:
        with tempfile.TemporaryDirectory() as name:
            folder, private = Path(name), Path(name, "private")
            private.mkdir()
            with Cluster(private) as cluster:
                kills += Chaos(cluster, folder, private, options.seed, tell).run(on_ray)
    print("Kills:", ", ".join(f"{count} {victim}" for victim, count in sorted(kills.items())))


if __name__ == "__main__":
    main()
