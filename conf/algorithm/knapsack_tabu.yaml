# Tabu search by swaps near the linear programme's optimum, for multidimensional knapsacks
_target_: algorithms.specialists.knapsack_tabu.KnapsackTabu
side: 64
patience: 250
