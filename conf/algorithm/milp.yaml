# SciPy's HiGHS on the whole model, and then on parts of it while that pays
_target_: algorithms.program.exact.Milp
memory_gb: 8
patience: 1.0
seconds: null
