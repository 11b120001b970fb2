# @package _global_
# Generated weighted partial MaxSAT
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  max_sat:
    instances:
      - random_max_sat:n50
      - random_max_sat:n100
      - random_max_sat:n200
      - random_max_sat:n200:hard600
