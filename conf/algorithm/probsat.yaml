# probSAT, for random SAT formulas
_target_: algorithms.specialists.probsat.ProbSat
cb: null
stagnation: 100000000
