# The (1+1) EA with heavy-tailed mutation
_target_: algorithms.fast_evolution.FastEvolution
exponent: 1.5
