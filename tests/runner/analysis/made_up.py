"""Stored rows with chosen or random results, without running a search."""

import hashlib
import json

import numpy as np
import pyarrow as pa

from runner.store.manifest import empty_manifest, write_manifest
from runner.store.parts import write_part
from runner.store.schema import CELL_FIELDS, RUN_SCHEMA

SHC = {"stagnation": None}
TS = {"stagnation": 10, "tenure": 5}


def digest(value):
    return hashlib.sha256(repr(value).encode()).hexdigest()


def wrapper(base="shc", search=SHC, random_conflicts=False, stagnation=10):
    """The settings of COMPSET, or of its control, around a search."""
    return {
        "algorithm": f"{'control' if random_conflicts else 'compset'}_{base}",
        "base_algorithm": base,
        "algorithm_revision": "1+1",
        "params": {
            "search": search,
            "stagnation": stagnation,
            "random_conflicts": random_conflicts,
        },
    }


def cell(evaluations, **given):
    """The runs of one cell. Unless `solved` is given, runs that end before the budget are."""
    shared = {
        "problem": "max_clique",
        "problem_params": "{}",
        "problem_revision": "1",
        "instance": "g",
        "instance_hash": digest(given.get("instance", "g")),
        "n": 20,
        "optimum": 5.0,
        "objective_name": "clique size",
        "maximise": True,
        "algorithm": "shc",
        "params": SHC,
        "base_algorithm": None,
        "algorithm_revision": "1",
        "protocol": "fair",
        "budget": 1000,
        "time_limit": None,
        "cpu_limit": None,
        "counts": "evaluations",
        "constraints": None,
    }
    shared |= {name: given.pop(name) for name in list(shared) if name in given}
    shared["params"] = json.dumps(shared["params"], sort_keys=True)
    shared["cell_id"] = digest(shared | {"instance": None})[:32]
    evaluations = np.asarray(evaluations, np.int64)
    count = len(evaluations)
    solved = evaluations < shared["budget"]
    objective = np.asarray(given.pop("objective", 4.0 + solved), np.float64)
    utility = -objective if shared["maximise"] else objective
    columns = shared | {
        "run_id": "",
        "seed": np.arange(count),
        "solved": None if shared["optimum"] is None else solved,
        "beat_optimum": False,
        "timed_out": False,
        "evaluations": evaluations,
        "best_utility": utility,
        "objective": objective,
        "feasible": True,
        "solution": pa.repeat(pa.scalar([0], pa.list_(pa.int32())), count),
        "details": None,
        "restarts": 0,
        "eliminations": 0,
        "operators_reversed": 0,
        **_traces(evaluations, utility, given.pop("trace_length", 3)),
        "cpu_seconds": 0.01,
        "host": "here",
    }
    columns |= dict.fromkeys(["memory_limit", "answered", "wall_seconds", "peak_memory", "output"])
    columns |= {"bound": None, "trace_seconds": None, "cpu_model": "Some CPU"} | given
    if "ended_by" not in columns:
        early = np.where(evaluations < shared["budget"], "gave_up", "budget")
        unsolved = np.where(columns["timed_out"], "time", early)
        columns["ended_by"] = np.where(np.asarray(columns["solved"], bool), "optimum", unsolved)
    return pa.table(
        [_column(columns[f.name], f.type, count) for f in RUN_SCHEMA], RUN_SCHEMA.names
    ).cast(RUN_SCHEMA)


def runs(*cells):
    return pa.concat_tables(cells)


def store(folder, *cells, seeds=None, invocation=None):
    """An output folder. With `seeds`, its manifest plans that many runs of each cell."""
    write_part(folder, runs(*cells))
    planned = [
        each.select([field.name for field in CELL_FIELDS]).slice(0, 1).to_pylist()[0]
        | {"seeds": [[0, seeds or len(each)]], "current": True}
        for each in cells
    ]
    invocations = [invocation] if invocation else []
    write_manifest(folder, empty_manifest() | {"cells": planned, "invocations": invocations})
    return folder


def _traces(evaluations, utility, length):
    progress = np.linspace(0, 1, length)
    offsets = np.arange(len(evaluations) + 1, dtype=np.int32) * length
    at = np.round(evaluations[:, None] ** progress).astype(np.int64)
    values = utility[:, None] + np.ceil(100 * (1 - progress) ** 3)
    return {
        "trace_evaluations": pa.ListArray.from_arrays(offsets, at.ravel()),
        "trace_utility": pa.ListArray.from_arrays(offsets, values.ravel()),
    }


def _column(value, kind, count):
    if isinstance(value, pa.Array):
        return value
    if isinstance(value, list | np.ndarray):
        return pa.array(value, kind)
    return pa.repeat(pa.scalar(value, kind), count)
