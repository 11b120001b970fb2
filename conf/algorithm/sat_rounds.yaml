# probSAT, clause learning and PAWS in turns, for any SAT formula
_target_: algorithms.specialists.sat_rounds.SatRounds
first_turn: 1000
