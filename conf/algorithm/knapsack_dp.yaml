# Exact dynamic programming on an expanding core, for a single knapsack
_target_: algorithms.specialists.knapsack_dp.KnapsackProgramme
states: 2000000
