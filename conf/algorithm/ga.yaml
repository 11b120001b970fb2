# A generational genetic algorithm
_target_: algorithms.genetic.Genetic
population: 100
tournament: 2
rate: 1
