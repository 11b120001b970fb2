# The cheapest columns that cover every row once
_target_: problems.set_partition.SetPartition
fault_weight: 0.25

solve:
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 10, stagnation: 20}
