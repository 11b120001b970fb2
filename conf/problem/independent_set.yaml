# The largest set of vertices with no edge among them
_target_: problems.independent_set.IndependentSet

solve:
  algorithms: compset_shc
  algorithm:
    shc: {stagnation: 1000}
