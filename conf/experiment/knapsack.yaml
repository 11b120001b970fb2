# @package _global_
# The paper's Table 3: 36 OR-Library problems
algorithms: [shc, compset_shc, ts, compset_ts, sa]
protocol: published
seeds: 100
budget: 1e7

problems:
  knapsack:
    instances: [
      HP1, HP2, PB1, PB2, PB4, PB5, PB6, PB7, SENTO1, SENTO2, WEING1, WEING2, WEING3, WEING4,
      WEING5, WEING6, WEISH01, WEISH02, WEISH03, WEISH04, WEISH05, WEISH06, WEISH07, WEISH08,
      WEISH09, WEISH10, WEISH11, WEISH12, WEISH13, WEISH14, WEISH15, WEISH16, WEISH17, WEISH18,
      WEISH19, WEISH20,
    ]
