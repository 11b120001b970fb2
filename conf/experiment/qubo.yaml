# @package _global_
# Generated instances of qubo
algorithms: [shc, compset_shc, ts, compset_ts, sa]
seeds: 10
budget: 1e6

problems:
  qubo:
    instances:
      - random_qubo:n100
      - random_qubo:n500:degree50
