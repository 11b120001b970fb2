# @package _global_
# The 39 instances of paper_race on which adaptive was tuned
defaults:
  - paper_race
  - _self_

first_seed: 0

problems:
  sat:
    instances: [
      uf20-013, uf50-011, uf50-014, uf75-012, uf75-015, uf100-013, uf125-011, uf125-014,
      uf150-012, uf150-015, uf200-013,
    ]
  knapsack:
    instances: [
      HP1, PB2, PB6, SENTO2, WEING3, WEING6, WEISH03, WEISH06, WEISH10, WEISH12, WEISH15,
      WEISH18,
    ]
  max_clique:
    instances: [
      brock200_1, hamming8-2, hamming10-4, johnson16-2-4, p_hat700-1, p_hat1000-3, p_hat1500-2,
      sanr200_0.9,
    ]
  vertex_cover:
    instances: [
      brock200_1, hamming8-2, hamming10-4, johnson16-2-4, p_hat700-1, p_hat1000-3, p_hat1500-2,
      sanr200_0.9,
    ]
