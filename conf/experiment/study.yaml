# @package _global_
# The test set of the study command, which adds targets
algorithms: [compset_shc, ils, adaptive]
seeds: 20
first_seed: 1000
protocol: fair
budget: 1e6

# Without a limit on stagnation, a plateau would hold the baselines for ever. sat has its own.
problems:
  sat:
    instances:
      - planted_sat:n150:seed200
      - planted_sat:n200:seed201
      - planted_sat:n250:seed202
  max_sat:
    instances:
      - random_max_sat:n100:seed200
      - random_max_sat:n200:seed201
      - random_max_sat:n200:hard600:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  max_clique:
    instances:
      - planted_clique:n200:p0.9:seed200
      - planted_clique:n300:p0.7:seed201
      - planted_clique:n500:seed202
    algorithm: {shc: {stagnation: 100}}
  vertex_cover:
    instances:
      - planted_clique:n200:p0.05:seed200
      - planted_clique:n300:p0.03:seed201
      - planted_clique:n400:p0.1:seed202
    algorithm: {shc: {stagnation: 100}}
  independent_set:
    instances:
      - planted_clique:n200:p0.2:seed200
      - planted_clique:n300:p0.1:seed201
      - planted_clique:n400:p0.3:seed202
    algorithm: {shc: {stagnation: 100}}
  dominating_set:
    instances:
      - planted_clique:n150:p0.05:seed200
      - planted_clique:n200:p0.05:seed201
      - planted_clique:n300:p0.02:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  knapsack:
    instances:
      - random_knapsack:n40:seed200
      - random_knapsack:n60:seed201
      - random_knapsack:n100:seed202
    algorithm: {shc: {stagnation: 100}}
  set_cover:
    instances:
      - random_cover:n300:rows100:density0.05:seed200
      - random_cover:n500:rows100:seed201
      - random_cover:n1000:rows200:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  hitting_set:
    instances:
      - random_cover:n150:rows300:density0.03:seed200
      - random_cover:n200:rows500:seed201
      - random_cover:n300:rows400:density0.01:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  set_partition:
    instances:
      - planted_partition:n100:rows20:seed200
      - planted_partition:n200:rows30:seed201
      - planted_partition:n500:rows40:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  max_cut:
    instances:
      - random_cut:n100:seed200
      - random_cut:n200:seed201
      - planted_clique:n200:p0.1:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  qubo:
    instances:
      - random_qubo:n100:seed200
      - random_qubo:n250:seed201
      - random_qubo:n200:degree50:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  nk_landscape:
    instances:
      - random_nk:n200:k2:seed200
      - random_nk:n100:k3:seed201
      - random_nk:n60:k5:seed202
    budget: 3e5
    algorithm: {shc: {stagnation: 100}}
  feature_selection:
    instances:
      - noisy_classes:rows80:seed200
      - noisy_classes:rows80:signal10:noise40:seed201
      - noisy_classes:rows100:classes2:noise25:seed202
    budget: 1e4
    algorithm: {shc: {stagnation: 100}}
  instance_selection:
    instances:
      - noisy_classes:rows100:noise0:seed200
      - noisy_classes:rows150:noise0:classes4:seed201
      - noisy_classes:rows150:noise2:seed202
    budget: 3e4
    algorithm: {shc: {stagnation: 100}}
