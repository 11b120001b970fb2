# Satisfy all hard clauses and the most soft weight
_target_: problems.max_sat.MaxSat
penalty: tight

solve:
  prefer:
    - {algorithms: max_sat_rounds}
    - {algorithms: max_sat_weighting}
  algorithms: compset_ts
  algorithm:
    ts: {tenure: 20, stagnation: 200}
