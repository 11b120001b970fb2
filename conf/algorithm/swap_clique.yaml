# Clique search with swaps, by turns under a tabu rule and under vertex penalties
_target_: algorithms.specialists.swap_clique.SwapClique
tabu_moves: 4000
penalty_moves: 4000
tenure: 5
kick_interval: 200
penalised: 0.75
stagnation: 10000000
