# @package _global_
# Generated set covering problems
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  set_cover:
    instances:
      - random_cover:n500:rows100
      - random_cover:n1000:rows200
      - random_cover:n500:rows200:density0.05
      - planted_partition:n500:rows100
