# The fewest elements that meet every set
_target_: problems.hitting_set.HittingSet
penalty: tight

solve:
  prefer:
    - {algorithms: core_weighting}
  algorithms: ts
  algorithm:
    ts: {tenure: 5, stagnation: 10000}
