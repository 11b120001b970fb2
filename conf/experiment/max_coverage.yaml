# @package _global_
# Coverage under a size and under a budget
algorithms: [swap_tabu, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  max_coverage:
    instances: [
      PCB3038_S400_p17, SJC818_S1200_p3, 1000_1000_0.075_1500, 600_600_0.05_2000,
      900_885_0.05_2000,
    ]
