# @package _global_
# COMPSET against a random control, under both protocols
algorithms: [shc, compset_shc, control_shc, ts, compset_ts, control_ts]
protocol: [published, fair]
seeds: 100
budget: 1e7

# A sample of the paper's instances, spread over their sizes.
problems:
  sat:
    instances: [uf20-011, uf50-011, uf75-011, uf100-011, uf100-012, uf125-011, uf150-011,
                uf200-011]
  max_clique:
    instances: [hamming6-2, brock200_1, sanr200_0.9, hamming8-4, sanr400_0.7, p_hat700-1,
                p_hat1000-2, p_hat1500-3]
  knapsack:
    instances: [PB5, HP1, WEING1, WEISH01, PB6, WEISH10, SENTO1, WEISH20]
  vertex_cover:
    instances: [johnson8-4-4, sanr200_0.7, hamming8-2, sanr400_0.5, p_hat700-3, p_hat1000-1,
                hamming10-2, p_hat1500-2]
