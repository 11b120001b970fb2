# Kicks, recombination, tabu search and restarts, in the shares that pay
_target_: algorithms.adaptive.Adaptive
opening: 0
