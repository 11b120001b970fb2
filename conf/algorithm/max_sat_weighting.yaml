# Clause weighting for weighted partial MaxSAT
_target_: algorithms.specialists.max_sat_weighting.MaxSatWeighting
hard_step: 0.1
soft_step: null
decay: null
noise: 1.0
stagnation: 10000000
