# @package _global_
# Eight max-cut graphs of Gset
algorithms: [replica_annealing, qubo_tabu, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  max_cut:
    instances: [
      G11, G14, G2, G22, G32, G35, G43, G55,
    ]
