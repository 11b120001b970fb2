"""`runner.sweep`: the default command, as a function."""

from collections.abc import Iterable, Sequence
from typing import Unpack

import pyarrow as pa
import pyarrow.compute as pc

from problems.errors import InputError
from runner.config.keywords import invocation_of
from runner.plan import Plan, share_of
from runner.request.keys import SweepKeys, showing_keywords
from runner.store.failed_rows import noting_failures
from runner.store.manifest import MANIFEST
from runner.store.reading import read_batches, read_failed_rows
from runner.store.schema import RUN_SCHEMA
from runner.sweeping import DONE, INTERRUPTED, run_invocation


@showing_keywords(SweepKeys)
def sweep(**keys: Unpack[SweepKeys]) -> pa.Table:
    """Run what the output folder lacks of a grid, write its report, and return the grid's runs.

        runs = runner.sweep(problem="max_clique", instances=[graph, "hamming8-4"],
                            algorithms=[my_search, "ts"], seeds=10, budget=1e4, output="mine")

    The keywords are the command line's keys, and nested ones are dicts, as in
    `algorithm={"ts": {"tenure": [3, 5]}}`. There are also `experiment`, `config_dir` and
    `overrides`, a list of KEY=VALUE arguments.

    `problem` may be a class, a problem that is already built, or a function to minimise, with `n`
    for its size. `instances` may hold data, and `algorithms` functions, partials and `Algorithm`
    objects; a dict names either. `report=False` skips the table and the report.

    Bad input raises `InputError`, and so does a sweep in which no run succeeds. After an
    interrupt, the finished runs are stored and the same call goes on.
    """
    plans, code = run_invocation(invocation_of(keys))
    if code == INTERRUPTED:
        raise KeyboardInterrupt
    runs = grid_runs(*plans)
    if code != DONE and not len(runs):
        raise InputError("No run succeeded. The cause is printed above.")
    return runs


def grid_runs(*plans: Plan) -> pa.Table:
    """The stored runs of these plans alone, in order, with the failed ones noted."""
    runs, failed = [RUN_SCHEMA.empty_table()], [RUN_SCHEMA.empty_table()]
    for plan in (each for each in plans if (each.output / MANIFEST).is_file()):
        runs.append(_of_plan(plan, read_batches(plan.output)))
        failed.append(_of_plan(plan, read_failed_rows(plan.output).to_batches()))
    return noting_failures(pa.concat_tables(runs), pa.concat_tables(failed))


def _of_plan(plan: Plan, batches: Iterable[pa.RecordBatch]) -> pa.Table:
    ids = pa.array([cell.cell_id for cell in plan.cells], pa.string())
    shares = [share_of(cell.cell_id, cell.seeds, plan.shard) for cell in plan.cells]
    runs = pa.Table.from_batches([_planned(batch, ids, shares) for batch in batches], RUN_SCHEMA)
    keys = pa.table({"cell": pc.index_in(runs["cell_id"], ids), "seed": runs["seed"]})
    return runs.take(pc.sort_indices(keys, [("cell", "ascending"), ("seed", "ascending")]))


def _planned(batch: pa.RecordBatch, ids: pa.Array, shares: Sequence[range]) -> pa.RecordBatch:
    cells, seeds = pc.index_in(batch["cell_id"], ids).to_pylist(), batch["seed"].to_pylist()
    pairs = zip(cells, seeds, strict=True)
    return batch.filter(pa.array([c is not None and s in shares[c] for c, s in pairs], pa.bool_()))
