# The cheapest columns that cover every row
_target_: problems.set_cover.SetCover
penalty: tight

solve:
  prefer: form
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 5, stagnation: 1000}
