# @package _global_
# Generated instances of hitting_set
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  hitting_set:
    instances:
      - random_cover:n200:rows500
      - random_cover:n500:rows1000:density0.01
