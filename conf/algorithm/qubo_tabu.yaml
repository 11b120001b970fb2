# Tabu search with perturbation, for dense QUBO and max-cut
_target_: algorithms.specialists.qubo_tabu.QuboTabu
patience: 5
rounds: 20
