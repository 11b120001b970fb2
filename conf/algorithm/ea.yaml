# The (1+1) EA with standard bit mutation
_target_: algorithms.evolution.Evolution
rate: 1
