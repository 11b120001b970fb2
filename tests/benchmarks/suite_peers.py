"""Solvers from PyPI as outside programs: suite_peers.py PEER PROBLEM FILE SECONDS."""

import os
import sys
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np


def answer(members):
    print("v", *(int(member) + 1 for member in members), flush=True)


def cadical(problem, path, seconds):
    from pysat.formula import CNF
    from pysat.solvers import Cadical195

    solver = Cadical195(bootstrap_with=CNF(from_file=path))
    print(*(["v", *solver.get_model()] if solver.solve() else ["s UNSATISFIABLE"]))


def independent_set(method, problem, path, seconds):
    import chszlablib
    from scipy.sparse import csr_array

    with open(path) as file:  # noqa: PTH123
        n = int(next(file).split()[2])
        lines = [line.split() for line in file]
    weights = [int(line[2]) for line in lines if line[0] == "n"] or [1] * n
    edges = np.array([line[1:] for line in lines if line[0] == "e"], int) - 1
    ends = np.concatenate([edges, edges[:, ::-1]]).T
    matrix = csr_array((np.ones(ends.shape[1], bool), tuple(ends)), (n, n))
    if problem == "max_clique":
        matrix = csr_array(~(matrix.toarray() | np.eye(n, dtype=bool)))
    graph = chszlablib.Graph.from_csr(matrix.indptr, matrix.indices, np.array(weights))
    options = {"num_concurrent": 1} if method == "chils" else {}
    search = getattr(chszlablib.IndependenceProblems, method)
    found = search(graph, time_limit=seconds, seed=1, **options).vertices
    answer(np.setdiff1d(range(n), found) if problem == "vertex_cover" else found)


def dwave_sa(problem, path, seconds):
    """Its annealer takes a number of sweeps, which doubles until the time is nearly used."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler

    model = dimod.BinaryQuadraticModel("BINARY")
    for tail, head, weight in np.loadtxt(path, skiprows=1):
        tail, head = int(tail) - 1, int(head) - 1
        if tail == head:
            model.add_linear(tail, weight)
            continue
        model.add_quadratic(tail, head, 2 * weight)
        if problem == "max_cut":
            model.add_linear_from({tail: -weight, head: -weight})
    end, sweeps = time.process_time() + seconds, 100
    while sweeps >= 100:
        began = time.process_time()
        sample = SimulatedAnnealingSampler().sample(model, num_sweeps=sweeps, seed=sweeps).first
        answer(element for element, value in sample.sample.items() if value)
        now = time.process_time()
        sweeps = int(sweeps * min(2, (end - now) / (now - began)))


if __name__ == "__main__":
    peer, problem, path, seconds = sys.argv[1:]
    if peer in ("chils", "online_mis"):
        independent_set(peer, problem, path, float(seconds))
    else:
        {"cadical": cadical, "dwave_sa": dwave_sa}[peer](problem, path, float(seconds))
