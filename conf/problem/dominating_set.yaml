# The fewest vertices that are or adjoin every vertex
_target_: problems.dominating_set.DominatingSet
penalty: tight

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 5, stagnation: 10000}
