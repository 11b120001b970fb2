# @package _global_
# Generated instances of max_cut
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  max_cut:
    instances:
      - random_cut:n200
      - random_cut:n800
      - planted_clique:n200:p0.1
