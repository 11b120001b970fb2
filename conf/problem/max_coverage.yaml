# The sets that cover the most value, under a size or a budget
_target_: problems.max_coverage.MaxCoverage

solve:
  prefer: form
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 5, stagnation: 1000}
