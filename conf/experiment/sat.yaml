# @package _global_
# The paper's Table 1: 35 SATLIB formulas
algorithms: [shc, compset_shc, ts, compset_ts, sa]
protocol: published
seeds: 100
budget: 1e7

problems:
  sat:
    instances: [
      uf20-011, uf20-012, uf20-013, uf20-014, uf20-015, uf50-011, uf50-012, uf50-013, uf50-014,
      uf50-015, uf75-011, uf75-012, uf75-013, uf75-014, uf75-015, uf100-011, uf100-012,
      uf100-013, uf100-014, uf100-015, uf125-011, uf125-012, uf125-013, uf125-014, uf125-015,
      uf150-011, uf150-012, uf150-013, uf150-014, uf150-015, uf200-011, uf200-012, uf200-013,
      uf200-014, uf200-015,
    ]
