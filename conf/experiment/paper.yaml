# @package _global_
# All four tables of the paper in one grid
defaults:
  - sat
  - max_clique
  - knapsack
  - vertex_cover
