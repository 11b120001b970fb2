# Row weighting, for set covers, hitting sets and dominating sets
_target_: algorithms.specialists.row_weighting.RowWeighting
tenure: 2
stagnation: 10000000
