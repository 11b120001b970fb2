# PAWS, clause weighting for structured SAT formulas
_target_: algorithms.specialists.paws.Paws
period: 10
stagnation: 10000000
