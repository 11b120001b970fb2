# Annealing of 32 replicas at once, for max-cut and QUBO
_target_: algorithms.specialists.replica_annealing.ReplicaAnnealing
hot: 0.27
cold: 0.04
growth: 1.1
