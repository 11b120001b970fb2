"""Rows that no search made, for tests of the store alone."""

import pyarrow as pa

from runner.store.schema import RUN_SCHEMA

_FILLERS = {pa.string(): "x", pa.int64(): 1, pa.float64(): 1.0, pa.bool_(): False}


def rows_for(seeds, cell_id="a"):
    filler = {field.name: _FILLERS.get(field.type, [1]) for field in RUN_SCHEMA}
    rows = [filler | {"cell_id": cell_id, "seed": seed} for seed in seeds]
    return pa.Table.from_pylist(rows, RUN_SCHEMA)
