# @package _global_
# Large random and structured satisfiable formulas
algorithms: [sat_rounds, probsat, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  sat:
    instances: [
      ais10, bw_large.c, f2000, f600, flat200-1, g125.18, ii32a1, ii32e2, logistics.a, par16-1-c,
      uf250-02, unif-k3-r4.25-v560-c2380-S1429776379-099,
      unif-k5-r21.3-v120-c2556-S1017443264-065, unif-k7-r89-v75-c6675-S1402156840-093,
    ]
