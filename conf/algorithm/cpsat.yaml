# The exact solver CP-SAT (needs ortools)
_target_: algorithms.program.exact.CpSat
memory_gb: 8
