"""Millions of evaluations per CPU second under `published`, beside moptipy and ioh.

python -m tests.benchmarks.speed
"""

import statistics
import time
from itertools import count

from runner.config import load_plan
from runner.execute.running import engine_for

INSTANCES = {
    "uf100-011": "sat",
    "uf150-012": "sat",
    "p_hat1000-1": "max_clique",
    "WEISH14": "knapsack",
}
REPEATS = 7


def speed(cell):
    """The median over stretches of at least one budget's evaluations, with the paper's target."""
    engine = engine_for(cell)
    engine.compile()
    seeds, speeds = count(), []
    for _ in range(REPEATS):
        started, evaluations = time.process_time(), 0
        while evaluations < cell.rules.budget:
            evaluations += engine.run(next(seeds)).evaluations
        speeds.append(evaluations / (time.process_time() - started))
    return statistics.median(speeds)


def peer_columns():
    try:
        from tests.benchmarks import peers
    except ImportError:
        print("moptipy and ioh are left out. For them: pip install '.[peers]'\n")
        return {}
    return {"moptipy": peers.moptipy_speed, "ioh": peers.ioh_speed}


def main():
    peers = peer_columns()
    for row, (instance, experiment) in enumerate(INSTANCES.items()):
        cells = load_plan([f"+experiment={experiment}", f"instances=[{instance}]"]).cells
        if row == 0:
            names = ["instance", *(cell.algorithm.name for cell in cells), *peers]
            print("| " + " | ".join(names) + " |\n" + "| --- " * len(names) + "|")
        figures = [f"{speed(cell) / 1e6:.0f}" for cell in cells]
        figures += [f"{measure(cells[0].instance.problem) / 1e6:.3f}" for measure in peers.values()]
        print("| " + " | ".join([instance, *figures]) + " |", flush=True)


if __name__ == "__main__":
    main()
