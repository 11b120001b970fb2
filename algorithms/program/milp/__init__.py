"""The process of `milp`: SciPy's HiGHS on a whole model, and on parts of it."""
