"""`solve` on sparse graphs of a million vertices, beside the peers from PyPI's `chszlablib`.

python -m tests.benchmarks.large_graph                     # up to 15 minutes
python -m tests.benchmarks.large_graph mesh --vertices 1e5 --seconds 5 --peers chils

Everybody gets one core and the same seconds. Ours include starting Python and reading the file,
but not compiling. A peer gets the graph as arrays and all the seconds for its own time limit,
and is stopped at three times that. Each answer is checked against the edges.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from problems.data.graph import Graph

_PLANTED = 12
_PEERS = ("chils", "online_mis", "redumis")
_ROW = "{:<12}{:<16}{:>12}{:>10}{:>9}{:>7}  {}"


def uniform(n, rng):
    """A mean degree of 8, at which the reductions remove next to nothing."""
    return rng.integers(0, n, (4 * n, 2))


def mesh(n, rng):
    """A grid whose squares have a random diagonal each, numbered at random."""
    side = int(n**0.5)
    grid = rng.permutation(n)[: side * side].reshape(side, side)
    falls = rng.random((side - 1, side - 1)) < 0.5
    tops = np.where(falls, grid[:-1, :-1], grid[:-1, 1:])
    bottoms = np.where(falls, grid[1:, 1:], grid[1:, :-1])
    pairs = (grid[:-1], grid[1:]), (grid[:, :-1], grid[:, 1:]), (tops, bottoms)
    return np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])


def power_law(n, rng):
    """Degrees with a tail of exponent 2.5, as in social networks. Reductions finish it."""
    return rng.permutation(n)[(n * rng.random((3 * n, 2)) ** 3).astype(np.int64)]


def planted(n, rng):
    """Too small a clique to stand out by its degrees."""
    members = rng.choice(n, _PLANTED, replace=False)
    clique = members[np.column_stack(np.triu_indices(_PLANTED, 1))]
    return np.concatenate([uniform(n, rng), clique])


_CASES = {
    "uniform": (uniform, "vertex_cover", False),
    "mesh": (mesh, "vertex_cover", False),
    "power_law": (power_law, "vertex_cover", False),
    "weighted": (mesh, "vertex_cover", True),
    "planted": (planted, "max_clique", False),
}


def generated(name, n, seed):
    edges = _CASES[name][0](n, np.random.default_rng(seed))
    edges = edges[edges[:, 0] != edges[:, 1]]
    return edges, np.arange(1, n + 1) % 200 + 1 if _CASES[name][2] else np.ones(n, np.int64)


def write_case(name, n, seed, folder):
    edges, weights = generated(name, int(n), int(seed))
    graph = Graph.from_edges(int(n), edges)
    arrays = {"starts": graph.starts, "neighbours": graph.neighbours, "weights": weights}
    np.savez(Path(folder, "graph.npz"), **arrays)
    with Path(folder, "graph.dimacs").open("w") as file:
        file.write(f"p edge {n} {len(edges)}\n")
        for part in np.array_split(edges + 1, 16):
            file.write("e %d %d\n" * len(part) % tuple(part.ravel().tolist()))


def run_peer(name, seconds, seed, folder):
    import chszlablib

    arrays = np.load(Path(folder, "graph.npz"))
    graph = chszlablib.Graph.from_csr(arrays["starts"], arrays["neighbours"], arrays["weights"])
    options = {"num_concurrent": 1} if name == "chils" else {}
    search = getattr(chszlablib.IndependenceProblems, name)
    found = search(graph, time_limit=float(seconds), seed=int(seed), **options)
    np.save(Path(folder, "set.npy"), found.vertices)


def _measured(arguments, patience):
    """The output or None, the seconds, and the peak memory in MB."""
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    one_core = {**os.environ, "OMP_NUM_THREADS": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=one_core) as child:
        timer = threading.Timer(patience, child.kill)
        timer.start()
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        timer.cancel()
    return None if status else output, time.perf_counter() - began, usage.ru_maxrss / 1024


def _in_a_child(function, *arguments, patience=600):
    """A child's peak memory starts at its parent's, so this process stays small."""
    call = f"import sys; from {__spec__.name} import {function.__name__} as f; f(*sys.argv[1:])"
    return _measured(["-c", call, *arguments], patience)


def _worth(problem, folder, vertices, are_cover):
    arrays = np.load(folder / "graph.npz")
    graph, weights = Graph(arrays["starts"], arrays["neighbours"]), arrays["weights"]
    subset = np.zeros(graph.n, np.bool_)
    subset[vertices] = True
    members = ~subset if are_cover else subset
    conflicts = graph.complement() if problem == "max_clique" else graph
    if (members.repeat(np.diff(graph.starts)) & members[graph.neighbours]).sum() != (
        members.sum() * (members.sum() - 1) if conflicts.complemented else 0
    ):
        raise SystemExit("An answer is infeasible.")
    return int(weights @ (members if problem == "max_clique" else ~members))


def _ours(name, folder, options):
    _, problem, is_weighted = _CASES[name]
    algorithm = "core_clique" if problem == "max_clique" else "reduce_anneal"
    solve = ["-m", "runner", "solve", problem, folder / "graph.dimacs", "--json"]
    solve += ["--algorithm", algorithm, "--seed", options.seed]
    solve += ["problem.weights=mod200"] * is_weighted
    _measured([*solve, "--budget", 1], 600)  # Fills the cache of compiled code.
    overhead = _measured([*solve, "--budget", 2], 600)[1]
    seconds = max(options.seconds - 1.2 * overhead, 0.1)
    output, seconds, memory = _measured([*solve, "--time", seconds], 600)
    if output is None:
        raise SystemExit("solve failed.")
    answer = json.loads(output)
    vertices = np.array(answer["solution"], np.int64) - 1
    worth = _worth(problem, folder, vertices, are_cover=problem == "vertex_cover")
    note = f"searched for {answer['seconds']:.1f} s, ended by {answer['ended_by']}"
    return algorithm, worth, seconds, memory, note


def _theirs(peer, folder, options):
    arguments = peer, options.seconds, options.seed, folder
    output, seconds, memory = _in_a_child(run_peer, *arguments, patience=3 * options.seconds)
    if output is None:
        return peer, None, seconds, memory, "no answer"
    worth = _worth("vertex_cover", folder, np.load(folder / "set.npy"), are_cover=False)
    return peer, worth, seconds, memory, ""


def _compare(name, folder, options):
    _, problem, is_weighted = _CASES[name]
    _in_a_child(write_case, name, int(options.vertices), options.seed, folder)
    rows = [_ours(name, folder, options)]
    if problem == "max_clique":
        rows.append(("planted", _PLANTED, None, None, ""))
    else:
        peers = [peer for peer in options.peers if peer == "chils" or not is_weighted]
        rows += [_theirs(peer, folder, options) for peer in peers]
    best = min((row[1] for row in rows[1:] if row[1]), default=None)
    for solver, worth, seconds, memory, note in rows:
        gap = f"{worth / best - 1:+.3%}" if worth and best else ""
        costs = (f"{seconds:.1f}", f"{memory:.0f}") if seconds else ("", "")
        print(
            _ROW.format(name, solver, f"{worth:,}" if worth else "", gap, *costs, note), flush=True
        )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("graphs", nargs="*", help=f"default: {' '.join(_CASES)}")
    parser.add_argument("--vertices", type=float, default=1e6)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peers", nargs="*", choices=_PEERS, default=_PEERS)
    options = parser.parse_args()
    if unknown := set(options.graphs) - set(_CASES):
        parser.error(f"unknown graphs: {' '.join(sorted(unknown))}")
    if options.peers and not find_spec("chszlablib"):
        parser.error("the peers need `pip install chszlablib`. A bare --peers leaves them out")
    print(_ROW.format("graph", "solver", "objective", "to peer", "seconds", "MB", ""))
    for name in options.graphs or _CASES:
        with tempfile.TemporaryDirectory() as folder:
            _compare(name, Path(folder), options)


if __name__ == "__main__":
    main()
