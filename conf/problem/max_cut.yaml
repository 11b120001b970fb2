# Split a graph so that the heaviest edges cross
_target_: problems.max_cut.MaxCut

solve:
  prefer: form
  algorithms: ts
  algorithm:
    ts: {tenure: 20, stagnation: 10000}
