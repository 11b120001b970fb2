# @package _global_
# adaptive against the paper's five algorithms and ils, on the paper's 119 instances
defaults:
  - paper
  - _self_

algorithms: [adaptive, shc, compset_shc, ts, compset_ts, sa, ils]
focus: adaptive
protocol: fair
seeds: 30
first_seed: 1000
