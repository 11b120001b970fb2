# @package _global_
# Four instances of MDPLIB
algorithms: [swap_tabu, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  max_diversity:
    instances: [
      GKD-c_1_n500_m50, MDG-a_1_n500_m50, MDG-b_1_n500_m50, SOM-b_12_n300_m120,
    ]
