# @package _global_
# Generated instances of dominating_set
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  dominating_set:
    instances:
      - planted_clique:n200:p0.05
      - planted_clique:n1000:p0.01
