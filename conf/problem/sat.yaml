# Satisfy every clause of a CNF formula
_target_: problems.sat.Sat

# The paper gives SAT a longer patience and tenure than the other problems.
algorithm:
  shc: {stagnation: 20}
  ts: {stagnation: 20, tenure: 9}
  compset: {stagnation: 20}

solve:
  algorithms: compset_ts
  algorithm:
    ts: {stagnation: 1000}
