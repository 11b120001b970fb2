# Row weighting with reductions and Lagrangian cores, for covers, hitting and dominating sets
_target_: algorithms.specialists.core_weighting.CoreWeighting
width: 5
stagnation: 30000
