# The elements that lie farthest apart: by the sum of their distances, or by the least (min)
_target_: problems.max_diversity.MaxDiversity
objective: sum

solve:
  prefer: form
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 5, stagnation: 1000}
