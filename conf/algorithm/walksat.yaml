# WalkSAT, for SAT
_target_: algorithms.specialists.walksat.WalkSat
noise: null
stagnation: 100000000
