# @package _global_
# The paper's Table 4: complements of 24 DIMACS graphs
algorithms: [shc, compset_shc, ts, compset_ts, sa]
protocol: published
seeds: 100
budget: 1e7

problems:
  vertex_cover:
    instances: [
      brock200_1, hamming6-2, hamming6-4, hamming8-2, hamming8-4, hamming10-2, hamming10-4,
      johnson8-2-4, johnson8-4-4, johnson16-2-4, johnson32-2-4, p_hat700-1, p_hat700-2,
      p_hat700-3, p_hat1000-1, p_hat1000-2, p_hat1000-3, p_hat1500-1, p_hat1500-2, p_hat1500-3,
      sanr200_0.7, sanr200_0.9, sanr400_0.5, sanr400_0.7,
    ]
