# Reductions and annealing, for covers and independent sets in large sparse graphs
_target_: algorithms.specialists.reduce_anneal.ReduceAnneal
hot: 0.2
cold: 0.1
reach: 2.5
growth: 1.5
