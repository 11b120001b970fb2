# @package _global_
# Six baselines and the paper's five, on every problem
algorithms: [shc, compset_shc, ts, compset_ts, sa, ils, lahc, ea, fast_ea, ga, sa_budget]
protocol: fair
seeds: 10
budget: 1e6

# No instance needs a file. Those of one problem are alike enough to share their machine code.
problems:
  sat:
    instances: [planted_sat:n150, planted_sat:n200, planted_sat:n250]
  max_clique:
    instances: [hamming10-4, planted_clique:n200:p0.9, planted_clique:n500]
  vertex_cover:
    instances: [hamming8-2, planted_clique:n200:p0.05, planted_clique:n400:p0.1]
  independent_set:
    instances: [johnson32-2-4, planted_clique:n300:p0.1, planted_clique:n400:p0.3]
  knapsack:
    instances: [random_knapsack:n50, random_knapsack:n100, random_knapsack:n250]
  max_sat:
    instances: [random_max_sat:n100, random_max_sat:n200, random_max_sat:n200:hard600]
    budget: 3e5
  set_cover:
    instances:
      - random_cover:n300:rows100:density0.05
      - random_cover:n500:rows100
      - random_cover:n1000:rows200
    budget: 5e5
  set_partition:
    instances:
      - planted_partition:n100:rows20
      - planted_partition:n200:rows30
      - planted_partition:n500:rows40
    budget: 5e5
  feature_selection:
    instances:
      - noisy_classes:rows150
      - noisy_classes:rows150:signal10:noise40
      - noisy_classes:rows200:classes2:noise25
    budget: 5e3
  instance_selection:
    instances:
      - noisy_classes:rows150:noise0
      - noisy_classes:rows200:noise0:classes4
      - noisy_classes:rows300:noise2
    budget: 5e4
