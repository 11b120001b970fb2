# Clause learning or annealing, then styles of clause weighting, for any MaxSAT formula
_target_: algorithms.specialists.max_sat_rounds.MaxSatRounds
first_turn: 2000
