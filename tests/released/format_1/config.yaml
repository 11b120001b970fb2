# @package _global_
problems:
  knapsack:
    problem:
      _target_: problems.knapsack.Knapsack
      penalty: count
    instances:
    - random_knapsack:n20
format: null
optima: null
algorithms:
- shc
algorithm:
  shc:
    _target_: algorithms.hill_climbing.HillClimbing
    stagnation: null
protocol: fair
seeds: 2
first_seed: 0
budget: 1000
time_limit: 60.0
executor:
  name: local
  workers: null
  address: null
output: format_1
shard: 0/1
max_failures: 100
origin:
  working_folder: .
  config_dirs: []
