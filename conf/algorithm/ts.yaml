# Tabu search
_target_: algorithms.tabu.TabuSearch
tenure: 5
stagnation: 10
