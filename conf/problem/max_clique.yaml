# The largest set of pairwise adjacent vertices
_target_: problems.max_clique.MaxClique
penalty: count

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 10, stagnation: 10000}
  problem: {penalty: graded}
  large:
    above: 20000
    algorithms: shc
    problem: {penalty: count}
