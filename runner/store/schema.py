"""The columns of a stored run. docs/results.md gives their meanings."""

import pyarrow as pa

FORMAT_VERSION = 1

CELL_FIELDS = [
    pa.field("cell_id", pa.string(), nullable=False),
    pa.field("problem", pa.string(), nullable=False),
    pa.field("problem_params", pa.string(), nullable=False),
    pa.field("problem_revision", pa.string(), nullable=False),
    pa.field("instance", pa.string(), nullable=False),
    pa.field("instance_hash", pa.string(), nullable=False),
    pa.field("n", pa.int64(), nullable=False),
    pa.field("optimum", pa.float64()),
    pa.field("objective_name", pa.string(), nullable=False),
    pa.field("maximise", pa.bool_(), nullable=False),
    pa.field("algorithm", pa.string(), nullable=False),
    pa.field("params", pa.string(), nullable=False),
    pa.field("base_algorithm", pa.string()),
    pa.field("algorithm_revision", pa.string(), nullable=False),
    pa.field("protocol", pa.string(), nullable=False),
    pa.field("budget", pa.int64(), nullable=False),
    pa.field("time_limit", pa.float64()),
]

RUN_SCHEMA = pa.schema(
    [
        pa.field("run_id", pa.string(), nullable=False),
        *CELL_FIELDS,
        pa.field("seed", pa.int64(), nullable=False),
        pa.field("solved", pa.bool_()),
        pa.field("beat_optimum", pa.bool_(), nullable=False),
        pa.field("timed_out", pa.bool_(), nullable=False),
        pa.field("evaluations", pa.int64(), nullable=False),
        pa.field("best_utility", pa.float64(), nullable=False),
        pa.field("objective", pa.float64(), nullable=False),
        pa.field("feasible", pa.bool_(), nullable=False),
        pa.field("solution", pa.list_(pa.int32()), nullable=False),
        pa.field("details", pa.string()),
        pa.field("restarts", pa.int64(), nullable=False),
        pa.field("eliminations", pa.int64(), nullable=False),
        pa.field("operators_reversed", pa.int64(), nullable=False),
        pa.field("trace_evaluations", pa.list_(pa.int64()), nullable=False),
        pa.field("trace_utility", pa.list_(pa.float64()), nullable=False),
        pa.field("cpu_seconds", pa.float64(), nullable=False),
        pa.field("host", pa.string(), nullable=False),
    ],
    metadata={"compset_runner_format": str(FORMAT_VERSION)},
)
