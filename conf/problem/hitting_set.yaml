# The fewest elements that meet every set
_target_: problems.hitting_set.HittingSet
penalty: tight

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 5, stagnation: 10000}
