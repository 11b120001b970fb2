# The largest set of pairwise adjacent vertices
_target_: problems.max_clique.MaxClique

solve:
  algorithms: compset_shc
  algorithm:
    shc: {stagnation: 1000}
