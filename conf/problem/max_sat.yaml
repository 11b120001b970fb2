# Satisfy all hard clauses and the most soft weight
_target_: problems.max_sat.MaxSat
penalty: tight

solve:
  prefer: form
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 20, stagnation: 200}
