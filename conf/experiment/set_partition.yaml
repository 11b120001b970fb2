# @package _global_
# Generated set partitioning problems
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  set_partition:
    instances:
      - planted_partition:n100:rows20
      - planted_partition:n200:rows30
      - planted_partition:n500:rows40
      - planted_partition:n500:rows100
