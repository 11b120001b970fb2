# @package _global_
algorithms: [ts, compset_tournament, sampling]
seeds: 3
budget: [100, 1e3]
algorithm:
  ts: {tenure: "${seeds}"}
problems:
  square_roots:
    problem: {n: [10, 20], optimum: 0}
  knapsack:
    instances: [random_knapsack:n20]
    problem: {penalty: [count, graded]}
    max_size: 5
    cpu_limit: 2
