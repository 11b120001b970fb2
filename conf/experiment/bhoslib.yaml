# @package _global_
# BHOSLIB's graphs with hidden optima
algorithms: [numvc, swap_clique, ts, compset_ts]
seeds: 3
cpu_limit: 10

problems:
  vertex_cover:
    problem: {penalty: graded}
    instances: [
      frb35-17-1, frb40-19-1, frb45-21-1, frb50-23-1, frb53-24-1, frb59-26-1,
    ]
