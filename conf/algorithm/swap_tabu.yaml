# Tabu search over swaps, for coverage, diversity, and quadratic forms and knapsacks under rules
_target_: algorithms.specialists.swap_tabu.SwapTabu
breadth: null
patience: 1000
