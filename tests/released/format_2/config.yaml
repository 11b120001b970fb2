# @package _global_
problems:
  max_clique:
    problem:
      _target_: problems.max_clique.MaxClique
      penalty: count
    instances:
    - <instance 1>
    - johnson8-2-4
format: null
optima: null
algorithms:
- sampling
- ts
algorithm:
  sampling: {}
  ts:
    _target_: algorithms.tabu.TabuSearch
    tenure: 5
    stagnation: 10
protocol: fair
seeds: 2
first_seed: 0
budget: 50
time_limit: null
cpu_limit: null
columns: null
header: null
encoding: null
capacity: null
size: null
min_size: null
max_size: null
include: null
exclude: null
start: null
executor:
  name: local
  workers: null
  address: null
focus: null
output: format_2
shard: 0/1
max_failures: 100
origin:
  working_folder: .
  config_dirs: []
  python_objects:
  - - instance
    - <instance 1>
  - - algorithm
    - sampling
