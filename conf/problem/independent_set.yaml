# The largest set of vertices with no edge among them
_target_: problems.independent_set.IndependentSet
penalty: count

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 10, stagnation: 10000}
  problem: {penalty: graded}
  # A tabu step costs n. Under `count`, hill climbing swaps vertices through conflicts, and
  # solve repairs those that are left.
  large:
    above: 5000
    algorithms: shc
    problem: {penalty: count}
