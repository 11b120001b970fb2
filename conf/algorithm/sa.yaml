# Simulated annealing with the paper's schedule
_target_: algorithms.annealing.Annealing
temperature: 100
cooling: 0.95
