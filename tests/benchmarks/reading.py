"""Time and peak memory of reading large files: python -m tests.benchmarks.reading [EDGES] [CASE...]

Each file is a random graph or formula with a tenth as many elements as edges or clauses, and is
read by a fresh process, whose start-up is included.
"""

import gzip
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from problems.data.graph import Graph

READ = """
import sys
from problems.formats import read_instances
from problems.data.formula import Formula
from problems.data.graph import Graph
read_instances(sys.argv[1], Formula if sys.argv[1].endswith(".cnf") else Graph)
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def rows(*columns, delimiter=" "):
    length = max(len(column) for column in columns if not isinstance(column, str))
    arrays = [pa.repeat(c, length) if isinstance(c, str) else c for c in columns]
    options = pa.csv.WriteOptions(include_header=False, delimiter=delimiter, quoting_style="none")
    sink = pa.BufferOutputStream()
    pa.csv.write_csv(pa.table(arrays, names=list(map(str, range(len(arrays))))), sink, options)
    return sink.getvalue().to_pybytes()


def names(ids):
    return pc.binary_join_element_wise("user", pa.array(ids).cast(pa.string()), "")


def metis(n, tails, heads):
    graph = Graph.from_edges(n, np.column_stack([tails, heads]) - 1)
    words = pa.array(graph.neighbours + 1).cast(pa.string())
    lines = pc.binary_join(pa.ListArray.from_arrays(graph.starts.astype(np.int32), words), " ")
    return b"%d %d\n" % (n, graph.edge_count) + rows(lines, delimiter=",")


def cases(count):
    n, random = count // 10, np.random.default_rng(0)
    u, v, w = random.integers(1, n + 1, (3, count))

    def dimacs():
        return b"p edge %d %d\n" % (n, count) + rows("e", u, v)

    return {
        "dimacs.clq": dimacs,
        "dimacs.clq.gz": lambda: gzip.compress(dimacs(), 1),
        "pace.gr": lambda: b"p td %d %d\n" % (n, count) + rows(u, v),
        "metis.graph": lambda: metis(n, u, v),
        "weighted.mtx": lambda: (
            b"%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n" % (n, n, count)
            + rows(u, v, w / 1000)
        ),
        "dense_ids.txt": lambda: rows(u, v, delimiter="\t"),
        "sparse_ids.txt": lambda: rows(u * 1_000_003, v * 1_000_003),
        "names.csv": lambda: b"source,target\n" + rows(names(u), names(v), delimiter=","),
        "3sat.cnf": lambda: b"p cnf %d %d\n" % (n, count) + rows(u, -v, w, "0"),
    }


def measure(path):
    started, before = time.perf_counter(), os.times()
    peak = subprocess.check_output([sys.executable, "-c", READ, path])
    wall, after = time.perf_counter() - started, os.times()
    return wall, sum(after[2:4]) - sum(before[2:4]), int(peak) * 1024 / 1e6


def main(count="1e7", *chosen):
    print(f"{'file':<16}{'MB':>6}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for name, content in cases(int(float(count))).items():
            if name in chosen or not chosen:
                path = Path(folder, name)
                size = path.write_bytes(content()) / 1e6
                wall, cpu, peak = measure(path)
                print(f"{name:<16}{size:>6.0f}{wall:>8.1f}{cpu:>8.1f}{peak:>9.0f}", flush=True)
                path.unlink()


if __name__ == "__main__":
    main(*sys.argv[1:])
