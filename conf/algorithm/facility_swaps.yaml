# Annealing by each site's best swap, with crossover and restarts, for facility location
_target_: algorithms.specialists.facility_swaps.FacilitySwaps
hot: 0.25
cold: 0.04
patience: 15
