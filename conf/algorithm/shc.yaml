# Stochastic hill climbing
_target_: algorithms.hill_climbing.HillClimbing
stagnation: null
