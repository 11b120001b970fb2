# The exact solver HiGHS (needs highspy)
_target_: algorithms.program.exact.Highs
memory_gb: 8
