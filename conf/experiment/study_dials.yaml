# @package _global_
# Four families with a dial, to fit the study's predictor
algorithms: [shc, compset_shc]
protocol: fair
seeds: 20
budget: 1e6

problems:
  sat:
    instances:
      - planted_sat:n200:clauses600:seed300
      - planted_sat:n200:clauses600:seed301
      - planted_sat:n200:clauses750:seed300
      - planted_sat:n200:clauses750:seed301
      - planted_sat:n200:clauses850:seed300
      - planted_sat:n200:clauses850:seed301
      - planted_sat:n200:clauses1100:seed300
      - planted_sat:n200:clauses1100:seed301
      - planted_sat:n200:clauses1600:seed300
      - planted_sat:n200:clauses1600:seed301
  max_clique:
    instances:
      - planted_clique:n300:p0.3:seed300
      - planted_clique:n300:p0.3:seed301
      - planted_clique:n300:p0.5:seed300
      - planted_clique:n300:p0.5:seed301
      - planted_clique:n300:p0.7:seed300
      - planted_clique:n300:p0.7:seed301
      - planted_clique:n300:p0.9:seed300
      - planted_clique:n300:p0.9:seed301
      - planted_clique:n300:p0.97:seed300
      - planted_clique:n300:p0.97:seed301
    algorithm: {shc: {stagnation: 100}}
  knapsack:
    instances:
      - random_knapsack:n60:tightness0.4:seed300
      - random_knapsack:n60:tightness0.4:seed301
      - random_knapsack:n60:tightness0.5:seed300
      - random_knapsack:n60:tightness0.5:seed301
      - random_knapsack:n60:tightness0.6:seed300
      - random_knapsack:n60:tightness0.6:seed301
      - random_knapsack:n60:tightness0.75:seed300
      - random_knapsack:n60:tightness0.75:seed301
      - random_knapsack:n60:tightness0.9:seed300
      - random_knapsack:n60:tightness0.9:seed301
    algorithm: {shc: {stagnation: 100}}
  nk_landscape:
    instances:
      - random_nk:n100:k1:seed300
      - random_nk:n100:k1:seed301
      - random_nk:n100:k2:seed300
      - random_nk:n100:k2:seed301
      - random_nk:n100:k3:seed300
      - random_nk:n100:k3:seed301
      - random_nk:n100:k5:seed300
      - random_nk:n100:k5:seed301
      - random_nk:n100:k8:seed300
      - random_nk:n100:k8:seed301
    algorithm: {shc: {stagnation: 100}}
